import fc from 'fast-check';
import { expect, it } from 'vitest';
import { UserError } from '../../core/errors.js';
import { Secrets } from '../../core/redaction/secrets.js';
import { checkShape } from '../../core/shape-check.js';
import { SourceFile } from '../../core/source-file.js';
import { YamlFile } from '../../core/yaml-file.js';
import { newSuite } from '../../suites/replay/into-suite.js';
import { readReport } from '../../suites/replay/read-report.js';
import { suiteShape } from '../../suites/yaml/suite-shape.js';
import { notesProject } from '../support/notes-project.js';

const raw = (...parts) => String.raw(...parts).replaceAll('´', '`');
const HOST = 'http://reported.invalid';
const JSON_TYPE = { 'content-type': 'application/json' };
const FORM_TYPE = { 'content-type': 'application/x-www-form-urlencoded' };
const posted = (text, url = '/echo') => ({ method: 'POST', url, headers: JSON_TYPE, text });

/** Each as its tool writes it, with the request that it means. */
const DIALECTS = {
  'Chrome, bash': [
    raw`curl '${HOST}/echo?groups\[\]=a&q=%22x%22' \
  -H 'accept: application/ld+json' \
  -H 'content-type: application/json' \
  -H 'x-empty;' \
  --data-raw $'{"a":"it\'s \u00e9\\n\u0021"}' ;`,
    {
      ...posted('{"a":"it\'s é\\n!"}', '/echo?groups[]=a&q=%22x%22'),
      headers: { accept: 'application/ld+json', 'x-empty': '', ...JSON_TYPE },
    },
  ],
  'Chrome, cmd': [
    raw`curl ^"${HOST}/echo?q=^%^22x^%^22^&b=1^" ^
  -X ^"PUT^" ^
  -H ^"content-type: application/json^" ^
  --data-raw ^"^{^\^"a^\^":^\^"x^\^\^\^"y ^& z^\^",^

^\^"b^\^":1^}^" &`,
    { ...posted('{"a":"x\\"y & z","b":1}', '/echo?q=%22x%22&b=1'), method: 'PUT' },
  ],
  'older Chrome, cmd': [
    raw`curl "${HOST}/echo" -H "Content-Type: application/json" --data-binary "^{^\^"a^\^":1^}" --compressed --insecure`,
    posted('{"a":1}'),
  ],
  Firefox: [
    raw`curl '${HOST}/echo?a=1^&b=2' --compressed --globoff -X POST -H 'Content-Type: application/x-www-form-urlencoded' --data-raw $'a=caf\xe9\041^&b=x+y'`,
    { method: 'POST', url: '/echo?a=1&b=2', headers: FORM_TYPE, text: 'a=caf%C3%A9%21&b=x%20y' },
  ],
  'Firefox, Windows': [
    raw`curl.exe ^"${HOST}/echo^" -X POST -H ^"Content-Type: application/json^" --data-raw ^"^[1,2^]^"`,
    posted('[1,2]'),
  ],
  Postman: [
    raw`curl --location --request PATCH '{{baseUrl}}/echo' \
--header 'Content-Type: application/json' \
--data-raw '{
    "email": "a@b.c"
}'`,
    { ...posted('{"email":"a@b.c"}'), method: 'PATCH' },
  ],
  'Postman, encoded': [
    `curl -L -g -s -m 5 '${HOST}/echo' --data-urlencode 'q=a&b c' --data-urlencode 'n=1'`,
    { method: 'POST', headers: FORM_TYPE, text: 'q=a%26b%20c&n=1' },
  ],
  'Swagger UI, bash': [
    raw`curl -X 'POST' \
  '${HOST}/echo' \
  -H 'Content-Type: application/json' \
  -d '{"a": "it'\''s"}'`,
    posted('{"a":"it\'s"}'),
  ],
  'Swagger UI, empty': [`curl -X 'POST' '${HOST}/echo' -d ''`, { method: 'POST', text: '' }],
  'Swagger UI, cmd': [
    raw`curl -X "POST" ^
  "${HOST}/echo" ^
  -H "Content-Type: application/json" ^
  -d "{^
  ""a"": """"^
}"`,
    posted('{"a":""}'),
  ],
  'Swagger UI, PowerShell': [
    raw`curl.exe -X "POST" ´
  "${HOST}/echo" ´
  -H "Content-Type: application/json" ´
  -d @"
{ \"a\": \"´$5\" }
"@`,
    posted('{"a":"$5"}'),
  ],
  'a prompt and short options': [
    `$ curl -sSXPUT -o /dev/null -w '%{http_code}' localhost:8000/echo?a=1&b=2 | jq .`,
    { method: 'PUT', url: '/echo?a=1&b=2' },
  ],
  'curl -G and --json': [
    `curl -G --url "$API/echo" -d a=1 --data-urlencode "b=x y"`,
    { method: 'GET', url: '/echo?a=1&b=x%20y', text: '' },
  ],
  'a quoted mail with bent quotes': [
    `> > curl –X POST ‘${HOST}/echo’\n> >   —header “Content-Type: application/json”\n> >   -d\u00a0‘{“a”: “it’s”}’\n> It doesn't work.`,
    posted('{"a":"it’s"}'),
  ],
  'a code span in a sentence': [
    `I ran curl and it's broken: \`curl --json '{"a":1}' ${HOST}/echo\` isn't answered.`,
    posted('{"a":1}'),
  ],
  'a raw request': [
    `Try:\n\nPOST /echo?a=1 HTTP/1.1\nHost: reported.invalid\nContent-Type: application/json\nContent-Length: 999\n\n{"a":\n\n[1]}\n\nHTTP/1.1 500 Oops\n`,
    posted('{"a":[1]}', '/echo?a=1'),
  ],
  'text like a placeholder or a command': [
    `curl '${HOST}/echo/{{id}}?a={{env.HOME}}' -H 'X-A: {{x}}' -H 'Content-Type: application/json' -d '{"a":"{{env.HOME}} @string@ $(touch x)","n":10.0,"big":9007199254740993}'`,
    {
      url: '/echo/%7B%7Bid%7D%7D?a=%7B%7Benv.HOME%7D%7D',
      headers: { 'x-a': '{{x}}' },
      text: '{"a":"{{env.HOME}} @string@ $(touch x)","n":10.0,"big":9007199254740993}',
    },
  ],
  'JSON that is not faithful': [
    `curl ${HOST}/echo -H 'Content-Type: application/json' -d '{"a":1, "a":2}'`,
    posted('{"a":1, "a":2}'),
  ],
  'a file that is not opened': [`curl ${HOST}/echo --data-binary @schema.sql`, { method: 'POST', text: '' }],
};

it('every dialect replays as the request that it means', async () => {
  const project = notesProject();
  const names = Object.keys(DIALECTS);
  for (const name of names) {
    const { code, output } = await project.run(['replay', '--to', 'suites/bugs.yaml'], {
      input: `# ${name}\n\n${DIALECTS[name][0]}\n`,
    });
    expect(code, output).toBe(0);
  }
  await project.passes(names.length);
  const echoed = project
    .results()
    .tests.map(({ name, exchanges }) => [name, JSON.parse(exchanges[0].response.body.text)]);
  expect(Object.fromEntries(echoed)).toMatchObject(
    Object.fromEntries(names.map((name) => [name, DIALECTS[name][1]])),
  );
});

it.each([
  `curl ${HOST}/echo --form 'title="a \\"b\\""' -F 'scan=@"/home/x/scan.pdf";type=application/pdf'`,
  raw`curl '${HOST}/echo' -H 'Content-Type: multipart/form-data; boundary=--X' --data-binary $'----X\r\nContent-Disposition: form-data; name="title"\r\n\r\na "b"\r\n----X\r\nContent-Disposition: form-data; name="scan"; filename="scan.pdf"\r\nContent-Type: application/pdf\r\n\r\n\r\n----X--\r\n'`,
])('an upload replays without its file: %s', async (input) => {
  const project = notesProject();
  await project.run(['replay', '-', '--to', 'suites/a.yaml'], { input });
  expect(project.read('suites/a.yaml')).toContain('# the upload scan.pdf is empty here');
  await project.passes(1);
  const sent = JSON.parse(project.results().tests[0].exchanges[0].response.body.text);
  const form = await new Response(sent.text, {
    headers: { 'content-type': sent.headers['content-type'] },
  }).formData();
  expect([form.get('title'), form.get('scan').name, form.get('scan').type]).toEqual([
    'a "b"',
    'scan.pdf',
    'application/pdf',
  ]);
});

it('any text gives a suite that loads, or an error for people', () => {
  const pieces = [
    'curl ',
    'curl.exe ',
    `${HOST}/a`,
    ' -d ',
    ' -H ',
    ' -F ',
    ' -X ',
    ' --data-urlencode ',
    "'",
    '"',
    '^"',
    "$'",
    '\\',
    '^',
    '`',
    '\n',
    '‘',
    '”',
    '{',
    '}',
    '{{a}}',
    ':',
    '=',
    '@',
    ';',
    '#',
    '%',
    '&',
    '> ',
    'POST /a\n',
    '\ud800',
    '\0',
    ' ',
    'a',
  ];
  const texts = fc
    .array(fc.constantFrom(...pieces), { maxLength: 30, size: 'max' })
    .map((parts) => `curl ${parts.join('')}`);
  const property = fc.property(
    fc.oneof(
      texts,
      texts.map((text) => text.replace('curl ', `curl ${HOST}/a `)),
    ),
    (text) => {
      let suite;
      try {
        suite = newSuite(readReport(new SourceFile('a.md', text)), {
          secrets: new Secrets(),
          basePath: '',
          identities: [],
        });
      } catch (error) {
        if (error instanceof UserError) return;
        throw error;
      }
      expect(checkShape(new YamlFile(new SourceFile('a.yaml', suite)), suiteShape).tests).toHaveLength(1);
    },
  );
  fc.assert(property, {
    seed: Number(process.env.FUZZ_SEED ?? 1),
    numRuns: Number(process.env.FUZZ_RUNS ?? 2000),
  });
});
