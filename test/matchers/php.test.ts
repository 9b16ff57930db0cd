import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { match } from '../../matchers/index.js';
import { describeWith } from '../support/programs.js';

/** The value of a PHP expression over `$c`, for each case. */
function askPhp(expression, cases) {
  const program = `echo json_encode(array_map(fn ($c) => ${expression}, json_decode(stream_get_contents(STDIN), true)));`;
  return JSON.parse(
    execFileSync('php', ['-d', 'date.timezone=UTC', '-r', program], { input: JSON.stringify(cases) }),
  );
}

function agrees(expression, cases, ours) {
  const answers = askPhp(expression, cases);
  expect(new Set(answers)).toEqual(new Set([true, false]));
  expect(cases.filter((one, index) => ours(one) !== answers[index])).toEqual([]);
}

const pairs = (lefts, rights) => lefts.flatMap((left) => rights.map((right) => [left, right]));
const joined = (lefts, rights) => pairs(lefts, rights).map((pair) => pair.join(''));
const words = (text) => text.trim().split(/\s+/);

describeWith(['php'], 'what follows PHP gives the answers of PHP', () => {
  it('isEmail', () => {
    const cases = joined(
      [...words(`a a.b a..b .a "a@b" é a+b o'x`), '"a b"', '', 'a'.repeat(64), 'a'.repeat(65)],
      words(
        '@b.co @localhost @b.1a @1.2.3.4 @[1.2.3.4] @[IPv6:::1] @-b.co @b_c.co @b.co. @é.fr @xn--a.xn--p1ai',
      ),
    );
    agrees(
      'filter_var($c, FILTER_VALIDATE_EMAIL) !== false',
      cases,
      (c) => match(c, '@string@.isEmail()').ok,
    );
  });

  it('isUrl', () => {
    const starts = joined(words('http:// HTTPS:// ftp:// mailto: file:// urn: http:/ //'), [
      '',
      ...words('a.b localhost a_b.c -a.b a.b. u:p@a.b [::1] a.b:80 a.b:99999 a.b:x é.fr a..b'),
    ]);
    const cases = joined(starts, ['', '/x y', '/x?a[]=1#z']);
    agrees('filter_var($c, FILTER_VALIDATE_URL) !== false', cases, (c) => match(c, '@string@.isUrl()').ok);
  });

  it('isIp', () => {
    const cases = words(
      ':: 1::2::3 01.2.3.4 1.2.3 ::ffff:1.2.3.4 fe80::1%eth0 1:2:3:4:5:6:7:8 12345:: 0.0.0.0',
    );
    agrees('filter_var($c, FILTER_VALIDATE_IP) !== false', cases, (c) => match(c, '@string@.isIp()').ok);
  });

  it('isInDateFormat', () => {
    const formats = [
      ...words(
        String.raw`Y-m-d Y-m-d\TH:i:sP Y-m-d\TH:i:s.vO Y-m-d\TH:i:s.u\Z d/m/y j.n.Y G:i H:i:s U Y-z Ymd`,
      ),
      ...['D, d M Y H:i:s O', 'l jS F Y', 'g:i A', 'h:i a', 'Y-m-d e'],
    ];
    const moments = [
      '2024-02-29 00:05:09.123456 UTC',
      '1999-12-31 23:59:59 +02:00',
      '2023-03-02 12:00 Europe/Warsaw',
    ];
    const texts = [
      ...askPhp('(new DateTime($c[1]))->format($c[0])', pairs(formats, moments)),
      ...words(
        '2023-02-29 2024-13-01 24:00:00 2024-01-01T00:00:00Z 2023-365 2024-1-1 2024-01-01T00:00:00-00:00',
      ),
      ...['Mon, 29 Feb 2024 00:05:09 +0000', 'Thursday 29st February 2024'],
    ];
    agrees(
      '($d = DateTime::createFromFormat($c[0], $c[1])) && $d->format($c[0]) === $c[1]',
      pairs(formats, texts),
      ([format, text]) => match(text, `@string@.isInDateFormat('${format}')`).ok,
    );
  });

  it('matchRegex', () => {
    const expressions = words(String.raw`
      /^\d+$/ /^\d+$/D #^/a/\d{1,2}$#i ~\Aa.b\z~s /^a.b$/ /^b$/m /^[\w.-]+$/ /^\w+$/u /^\p{Lu}\pL+$/u {^a{2}$}
      /^[[:alpha:][:space:]]+$/ /(?P<x>a)(?P=x)/ /(?i)AB/ /\Qa.b\E/ /a\-b|\_|\@/ /[]a]/ /[^]a]/ /a{/ /b/A /\x{e9}/u
      /a\Rb/ /a\hb/ /\bż/u /^(a|b)+$/ /^\/a\/1$/ /(a)\1/ /^$/m /^\x61[\x2d\x2e]b/ /^\p{Latin}+$/u /(?<=a)b(?!c)/`);
    const texts = [
      '',
      '12\n',
      'a\nb',
      'a\rb',
      'a b',
      ...words('12 /A/1 /a/1 a.b a-b ab aa b ] a{ é Żółw żuk _ abababababab'),
    ];
    agrees(
      'preg_match($c[0], $c[1]) === 1',
      pairs([...expressions, '/a b # c\n/x'], texts),
      ([expression, text]) => match(text, `@string@.matchRegex('${expression}')`).ok,
    );
  });

  it.each(['==', '===', '<', '>='])('%s in expr()', (operator) => {
    const values = [
      null,
      true,
      false,
      0,
      1,
      -1,
      1.5,
      10,
      '',
      '0',
      '1',
      '1.0',
      '1e1',
      'a',
      'abc',
      [],
      [1],
      ['1'],
      { a: 1 },
    ];
    agrees(
      `$c[0] ${operator} $c[1]`,
      pairs(values, values),
      (c) => match(c, `expr(value[0] ${operator} value[1])`).ok,
    );
  });
});
