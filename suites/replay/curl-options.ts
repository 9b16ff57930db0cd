const SHORT_NAMES = new Map(
  Object.entries({
    X: 'request',
    H: 'header',
    d: 'data',
    F: 'form',
    b: 'cookie',
    u: 'user',
    T: 'upload-file',
    G: 'get',
    I: 'head',
    L: 'location',
    r: 'range',
    E: 'cert',
  }),
);

/** Every option that takes a value must be known, or its value would be read as the URL. */
const SHORT_WITH_VALUE = new Set('XHdFbuTrEAecCDKmoPQtUwxyYz');
const LONG_WITH_VALUE = new RegExp(
  `^(${[
    'request(-target)?|header|url(-query)?|json|data(-.*)?|form(-string)?|cookie(-jar)?|user(-agent)?|referer|upload-file|range|oauth2-bearer|aws-sigv4',
    'output(-dir)?|dump-header|write-out|stderr|trace(-ascii)?|config|variable|netrc-file|etag-(save|compare)|time-cond|continue-at|alt-svc|hsts',
    '.*-timeout(-ms)?|max-(time|redirs|filesize)|retry(-delay|-max-time)?|limit-rate|speed-(limit|time)|keepalive-time|rate',
    '(pre|no)?proxy(-user|-header|-cacert)?|socks(4a?|5(-hostname)?)|resolve|connect-to|interface|local-port|(abstract-)?unix-socket|dns-servers|doh-url',
    'cacert|capath|cert(-type)?|key(-type)?|pass|ciphers|pinnedpubkey|tls-max|proto(-.*)?',
  ].join('|')})$`,
);

export interface CurlOption {
  /** In its long form, where it is one that matters. */
  name: string;
  value: string;
}

/** A word processor turns `-` and `--` into dashes. */
export const isOption = (word: string): boolean => /^(--?|[–—])[A-Za-z#\d]/.test(word);

/** The options in one word, such as `-sSXPOST`. `nextWord` gives the value of one that has none attached. */
export function optionsIn(word: string, nextWord: () => string): CurlOption[] {
  const [, name, attached] = /^(?:--|[–—](?=[a-z-]{3}))([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
  if (name !== undefined)
    return [{ name, value: LONG_WITH_VALUE.test(name) ? (attached ?? nextWord()) : '' }];
  const options: CurlOption[] = [];
  for (let at = 1; at < word.length; at += 1) {
    const letter = word.charAt(at);
    const hasValue = SHORT_WITH_VALUE.has(letter);
    options.push({
      name: SHORT_NAMES.get(letter) ?? letter,
      value: hasValue ? word.slice(at + 1) || nextWord() : '',
    });
    if (hasValue) break;
  }
  return options;
}
