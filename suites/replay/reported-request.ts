/** A request as a bug report gives it, before anything is dropped. */
export interface ReportedRequest {
  method: string;
  /** As it was written: absolute, or a path. */
  url: string;
  headers: [name: string, value: string][];
  body?: string | undefined;
  parts?: ReportedPart[] | undefined;
  followsRedirects?: boolean;
  /** Whether it had credentials outside its headers, as in `curl -u`. */
  hasLogin?: boolean;
  /** What a person has to make up for. */
  notes: string[];
}

export type ReportedPart =
  { name: string; value: string } | { name: string; file: string; type?: string | undefined };

/** A request, and the stretch of the report's text that it was read from. */
export interface Finding {
  request: ReportedRequest;
  start: number;
  end: number;
}

export function headerIn({ headers }: Pick<ReportedRequest, 'headers'>, name: string): string | undefined {
  return headers.findLast(([key]) => key.toLowerCase() === name)?.[1];
}

/** The path and query. The host may be missing, or be a variable such as `$API` or `{{baseUrl}}`. */
export function targetOf(url: string): string {
  const rest = url.replace(/#.*/s, '').replace(/^(?:[a-z]+:\/\/)?[^/?]*/i, '');
  return rest.startsWith('/') ? rest : `/${rest}`;
}
