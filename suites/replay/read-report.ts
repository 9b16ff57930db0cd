import { basename } from 'node:path';
import { UserError } from '../../core/errors.js';
import { SourceFile } from '../../core/source-file.js';
import { findCurlCommands } from './curl.js';
import { isHar, readHar, type RecordedCall } from './har.js';
import { expectedStatusIn, plainReport, titleOf } from './prose.js';
import { findRawRequests } from './raw-http.js';
import { targetOf, type Finding, type ReportedRequest } from './reported-request.js';

export interface Report {
  title: string;
  steps: ReportedStep[];
}

export interface ReportedStep {
  request: ReportedRequest;
  /** Where the report says or shows what it should be. */
  status: number | undefined;
  /** Set for the one request that the report is about. */
  isSubject: boolean;
  /** What the reporter got, where that was recorded. */
  call?: RecordedCall;
}

/** Finds the requests in an issue, an e-mail, a raw request or a HAR file. */
export function readReport(source: SourceFile): Report {
  const { title, steps } = isHar(source)
    ? { title: undefined, steps: stepsOfHar(readHar(source)) }
    : readText(source);
  const { method = '', url = '' } = steps.find(({ isSubject }) => isSubject)?.request ?? {};
  return { title: title || `${method} ${targetOf(url).replace(/\?.*/s, '')}`, steps };
}

function stepsOfHar(calls: RecordedCall[]): ReportedStep[] {
  const lastFrom = (status: number): RecordedCall | undefined =>
    calls.findLast((call) => call.status >= status);
  const subject = lastFrom(500) ?? lastFrom(400) ?? calls.at(-1);
  // Without the browser's cache, a 304 is a 200.
  const recorded = ({ status }: RecordedCall): number | undefined =>
    status === 304 ? 200 : status >= 200 && status < 400 ? status : undefined;
  return calls.map((call) => ({
    request: call.request,
    call,
    isSubject: call === subject,
    status: call === subject ? undefined : recorded(call),
  }));
}

function readText({ path, text: original }: SourceFile): {
  title: string | undefined;
  steps: ReportedStep[];
} {
  const text = plainReport(original);
  const commands = findCurlCommands(new SourceFile(path, text));
  const keyOf = ({ request }: Finding): string => `${request.method} ${targetOf(request.url)}`;
  // `curl -v` prints its request again.
  const isRepeat = (raw: Finding): boolean =>
    commands.some(
      (command) => keyOf(command) === keyOf(raw) || (raw.start < command.end && raw.end > command.start),
    );
  const findings = [...commands, ...findRawRequests(text).filter((raw) => !isRepeat(raw))].sort(
    (one, other) => one.start - other.start,
  );
  if (findings.length === 0) {
    throw new UserError(`there is no request in ${basename(path)}`, {
      fix: 'it was looked through for a curl command with a URL, a raw HTTP request such as "POST /tickets HTTP/1.1", and a HAR file',
    });
  }

  const before = text.slice(0, findings[0]?.start);
  const statuses = findings.map(({ end }, index) =>
    expectedStatusIn(text.slice(end, findings[index + 1]?.start)),
  );
  const subject = statuses.some(Boolean) ? statuses.findLastIndex(Boolean) : findings.length - 1;
  statuses[subject] ??= expectedStatusIn(before);
  const steps = findings.map(({ request }, index) => ({
    request,
    status: statuses[index],
    isSubject: index === subject,
  }));
  return { title: titleOf(before.replace(/(```\w*|`|\$)\s*$/, '')), steps };
}
