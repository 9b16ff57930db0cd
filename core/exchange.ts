/** Header values by name. A response's names are in lower case; repeated `set-cookie` lines are joined by a line break. */
export type HeaderMap = Record<string, string>;

export interface Body {
  /** Decompressed and decoded. Empty when the body is binary or omitted. */
  text: string;
  /** The whole body's size in bytes, after decompression. */
  size: number;
  /** Why `text` is not the whole body. */
  partial?: 'binary' | 'cut' | 'omitted';
}

/** One field of a multipart request. */
export type FormPart = { name: string; value: string } | { name: string; file: string; contentType: string };

export interface HttpRequest {
  method: string;
  /** Absolute. */
  url: string;
  headers: HeaderMap;
  body?: Body;
  /** Stands in for the body of a multipart request. */
  parts?: FormPart[];
}

export interface HttpResponse {
  status: number;
  statusText: string;
  headers: HeaderMap;
  body: Body;
}

/** A request and what came of it, in the one shape that every suite format records. */
export interface Exchange {
  request: HttpRequest;
  /** Absent when none came: `error` says why. */
  response?: HttpResponse;
  error?: string;
  durationMs: number;
  /** Method and path template, such as `GET /events/{id}`, where the OpenAPI contract names one. */
  operation?: string;
}

export function headerOf(headers: HeaderMap, name: string): string | undefined {
  const wanted = name.toLowerCase();
  for (const key of Object.keys(headers)) if (key.toLowerCase() === wanted) return headers[key];
  return undefined;
}

/** The content type in lower case, without parameters. Empty when there is none. */
export function mediaTypeOf(headers: HeaderMap): string {
  return (headerOf(headers, 'content-type') ?? '').replace(/;.*/s, '').trim().toLowerCase();
}

export function isJsonMediaType(mediaType: string): boolean {
  return /[/+]json$/.test(mediaType);
}

export function textBody(text: string): Body {
  return { text, size: Buffer.byteLength(text) };
}
