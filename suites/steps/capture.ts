import { headerOf, type HttpResponse } from '../../core/exchange.js';
import type { Json } from '../../core/json.js';
import { formatPath, valueAt, type Path } from '../../core/path.js';
import { jsonOf } from '../../matchers/response-body.js';
import type { Verdict } from '../../matchers/verdict.js';

/** A value to take from a response for later steps: from a path in the body, or from a header. */
export type Capture = { name: string } & ({ path: Path } | { header: string });

export function captureFrom(response: HttpResponse, capture: Capture): Json | undefined {
  return 'header' in capture
    ? headerOf(response.headers, capture.header)
    : valueAt(jsonOf(response), capture.path);
}

export function nothingToCapture(capture: Capture): Verdict {
  const [subject, path] =
    'header' in capture
      ? (['headers', capture.header.toLowerCase()] as const)
      : (['body', formatPath(capture.path)] as const);
  return {
    description: `The response has a value for \`${capture.name}\``,
    origin: [capture.name],
    failures: [{ subject, path, message: `is missing, so {{${capture.name}}} cannot be captured` }],
  };
}
