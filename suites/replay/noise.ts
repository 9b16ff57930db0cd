const NOISE = new RegExp(
  `^(${[
    ':.*|host|connection|keep-alive|content-length|transfer-encoding|expect|te|accept-encoding|user-agent|referer|dnt|priority|pragma|cache-control',
    'upgrade-insecure-requests|if-none-match|if-modified-since|sec-.*|alt-used|postman-token|traceparent|tracestate|sentry-trace|baggage|x-client-data',
  ].join('|')})$`,
  'i',
);

/** Whether a header is the browser's or the tool's, and not the request's. */
export function isNoise(name: string, value: string, method: string): boolean {
  switch (name.toLowerCase()) {
    case 'origin':
      return method !== 'OPTIONS';
    case 'accept':
      return value === '*/*' || value.startsWith('text/html,application/xhtml');
    // A browser sends a weighted list or its default; another single language was chosen on purpose.
    case 'accept-language':
      return /;q=|^en-us$/i.test(value);
    default:
      return NOISE.test(name);
  }
}
