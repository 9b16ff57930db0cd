import type { HeadersSetting } from '../../core/config-shape.js';
import { textBody, type FormPart, type HeaderMap } from '../../core/exchange.js';
import { stringifyJson, type JsonObject } from '../../core/json.js';
import { displayPath } from '../../core/source-file.js';
import {
  fill,
  fillText,
  type LiteralText,
  type Template,
  type TemplateObject,
  type Variables,
} from '../../core/template.js';
import { encodeMultipart, flattenFields, urlEncode, type Upload } from '../http/encode-fields.js';
import type { OutgoingRequest } from '../http/transport.js';
import type { Stage } from '../stage/stage.js';
import { literalHeaders, resolveHeaders } from './headers.js';
import type { RequestLine } from './request-line.js';
import { targetUrl } from './target-url.js';

/** A request as a suite describes it, with at most one body. */
export interface RequestPlan extends RequestLine {
  /** The config's and the suite's, which go only to the stage. */
  defaultHeaders: HeadersSetting[];
  /** The test's and the step's own. */
  headers?: HeadersSetting[] | undefined;
  query?: TemplateObject | undefined;
  json?: Template | undefined;
  form?: TemplateObject | undefined;
  multipart?: PartPlan[] | undefined;
  body?: string | LiteralText | undefined;
  graphql?: TemplateObject | undefined;
}

/** A field or a file. */
export type PartPlan = { name: string; value: Template } | Upload;

interface Content extends Pick<OutgoingRequest, 'body' | 'parts' | 'payload'> {
  type?: string;
  /** Whether the encoding dictates the type, so that a default such as JSON-LD must not replace it. */
  isTypeFixed?: boolean;
}

export function buildRequest(
  plan: RequestPlan,
  stage: Stage,
  variables: Variables,
  identity: HeaderMap = {},
): OutgoingRequest {
  const url = targetUrl(plan.target, stage, variables);
  const query = plan.query ? urlEncode(fill(plan.query, variables) as JsonObject) : '';
  if (query !== '') url.search += (url.search === '' ? '' : '&') + query;

  const { type = null, isTypeFixed = false, ...content } = contentOf(plan, variables);
  const contentType = { 'Content-Type': type };
  const isOurs = stage.owns(url.href);
  const layers = [
    contentType,
    ...(isOurs ? plan.defaultHeaders : []),
    isTypeFixed ? contentType : {},
    isOurs ? literalHeaders(identity) : {},
    ...(plan.headers ?? []),
    // No other type knows the boundary.
    content.parts ? contentType : {},
  ];
  return {
    method: plan.method,
    url: url.href,
    headers: resolveHeaders(layers, plan.method, variables),
    ...content,
  };
}

function contentOf({ json, form, multipart, body, graphql }: RequestPlan, variables: Variables): Content {
  if (json !== undefined)
    return { type: 'application/json', body: textBody(stringifyJson(fill(json, variables))) };
  if (body !== undefined)
    return { type: 'text/plain; charset=utf-8', body: textBody(fillText(body, variables)) };
  if (graphql)
    return {
      type: 'application/json',
      isTypeFixed: true,
      body: textBody(stringifyJson(fill(graphql, variables))),
    };
  if (form) {
    const text = urlEncode(fill(form, variables) as JsonObject);
    return { type: 'application/x-www-form-urlencoded', isTypeFixed: true, body: textBody(text) };
  }
  if (!multipart) return { isTypeFixed: true };

  const parts = multipart.flatMap((part): (FormPart | Upload)[] => {
    if ('file' in part)
      return [part.content === undefined ? { ...part, file: displayPath(part.file) } : part];
    return flattenFields({ [part.name]: fill(part.value, variables) }).map(([name, value]) => ({
      name,
      value,
    }));
  });
  const { contentType, payload } = encodeMultipart(parts);
  return { type: contentType, isTypeFixed: true, parts: parts.map(withoutContent), payload };
}

function withoutContent(part: FormPart | Upload): FormPart {
  return 'file' in part ? { name: part.name, file: part.file, contentType: part.contentType } : part;
}
