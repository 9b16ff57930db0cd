import { STATUS_CODES } from 'node:http';
import { stripVTControlCharacters } from 'node:util';
import { decodeText } from '../../core/text-encoding.js';

const LONGEST_TITLE = 120;

/** The text as its author typed it: without an e-mail's encoding, quoting, no-break spaces and colours. */
export function plainReport(text: string): string {
  const isEncoded = /^Content-Transfer-Encoding: *quoted-printable/im.test(text);
  // The HTML part of a mail says the same again.
  const [plain = ''] =
    /^Content-Type: *text\/plain/im.test(text) && /^Content-Type: *multipart\/alternative/im.test(text)
      ? text.split(/^Content-Type: *text\/html/im, 1)
      : [text];
  return stripVTControlCharacters(isEncoded ? unquotePrintable(plain) : plain)
    .replace(/^[ \t]*(?:> ?)+/gm, '')
    .replaceAll('\u00a0', ' ');
}

function unquotePrintable(text: string): string {
  // The headers have an encoding of their own.
  const start = Math.max(0, text.indexOf('\n\n'));
  return (
    text.slice(0, start) +
    text
      .slice(start)
      .replace(/=\n/g, '')
      .replace(/(?:=[\dA-F]{2})+/g, (codes) => decodeText(Buffer.from(codes.replaceAll('=', ''), 'hex')))
  );
}

/** An e-mail's subject, the top heading, or else a first line that reads like a title. */
export function titleOf(prose: string): string | undefined {
  const subject = /^(?:Subject|Title): *(.+(?:\n[ \t]+\S.*)*)/im.exec(prose)?.[1];
  const heading = /^# +(.+)/m.exec(prose)?.[1];
  const first = /^\s*(?:#+ +)?([\p{L}\d[*].*)/u.exec(prose)?.[1];
  const isTitle =
    first !== undefined &&
    first.length <= LONGEST_TITLE &&
    !/[:,]\s*$|^(description|describe the bug|summary|steps to reproduce|hi|hello)\W*$/i.test(first);
  return (subject === undefined ? (heading ?? (isTitle ? first : undefined)) : decodeWords(subject))
    ?.replace(/^(\s*(re|fwd?|aw):)+|\*\*|`|#+\s*$/gi, '')
    .replace(/\s+/g, ' ')
    .trim();
}

/** `=?UTF-8?Q?Caf=C3=A9?=`, as mail headers write what is not ASCII. */
function decodeWords(header: string): string {
  return header.replace(
    /=\?([\w-]+)\?([BQ])\?([^?]*)\?=(?:\s+(?==\?))?/gi,
    (_whole, charset: string, encoding: string, data: string) => {
      if (encoding.toUpperCase() === 'B') return decodeText(Buffer.from(data, 'base64'), charset);
      const bytes = data
        .replaceAll('_', ' ')
        .replace(/=([\dA-F]{2})/gi, (_code, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
      return decodeText(Buffer.from(bytes, 'latin1'), charset);
    },
  );
}

const STATUS = String.raw`(?<![\w/.,=-])([2-4]\d\d)(?![\w/%]|[.,]\d)`;
/** Between "expected" and its status, no word that starts to say what happened instead. */
const LEAD = String.raw`(?:(?!\b(?:not?|never|without|but|got|get(?:ting|s)|actual\w*|instead|receive[ds]|returned|current\w*|observed)\b|n't)[^\d]){0,60}?`;
const WISHES = [
  new RegExp(String.raw`\b(?:expect(?:ed|ing|s)?|should|ought to|must)\b${LEAD}${STATUS}`, 'gi'),
  new RegExp(
    String.raw`\b(?:instead of|rather than) (?:an? |the )?(?:expected |HTTP |status )*\W{0,2}${STATUS}`,
    'gi',
  ),
  new RegExp(String.raw`${STATUS}\W{0,2} (?:[A-Z][a-z]+ ){0,2}(?:was |is )?expected\b(?!:)`, 'g'),
];
const AFTER_A_STATUS =
  /^(?:\W*$|\s*[^\s\p{Ll}]|\s*\n|\s*(?:but|got|and|or|with|response|status|code|error|instead|because|since|for|when|not|here|as|was|is|expected|on|in|if|like)\b)/u;

/** The status that a text says it expected. "Expected 200 tickets" names none. */
export function expectedStatusIn(prose: string): number | undefined {
  const found = WISHES.flatMap((wish) => [...prose.matchAll(wish)]).filter(
    ({ 0: whole, 1: status = '', index }) => {
      const after = prose.slice(index + whole.lastIndexOf(status) + 3).slice(0, 40);
      const reason = STATUS_CODES[status];
      return (
        reason !== undefined &&
        (AFTER_A_STATUS.test(after) || after.trim().toLowerCase().startsWith(reason.toLowerCase()))
      );
    },
  );
  const [first] = found.sort((one, other) => one.index - other.index);
  return first && Number(first[1]);
}
