import { expect, it } from 'vitest';
import { scriptNotes } from '../../reporters/docs/script-notes.js';
import { seriousFindings, sidewaysOverflow, useBrowser } from '../support/browser.js';
import { describeWith } from '../support/programs.js';
import { collection, projectWith, testScript } from './samples.js';

async function document(content) {
  const project = projectWith({ 'shop.json': content });
  expect(await project.run(['docs', 'shop.json'])).toMatchObject({ code: 0, stderr: '' });
  return { path: project.path('reports/docs.html'), source: project.read('reports/docs.html') };
}

const addBook = {
  name: 'Add a book',
  event: testScript('// A new book gets an id', 'pm.test("is 201", () => {});', 'while (true);'),
  request: {
    method: 'post',
    description:
      '# Rules\nNeeds a **title**. See [the guide](https://shop.example/guide).\n\n| a |\n|--:|\n| 1 |',
    url: {
      raw: '{{baseUrl}}/books?draft=1',
      query: [{ key: 'draft', value: '1', description: 'not yet public' }],
    },
    header: [{ key: 'X-Trace', value: 'on', disabled: true }],
    body: { mode: 'raw', raw: '{"title":"Emma"}' },
  },
  response: [{ name: 'A new book', code: 201, status: 'Created', header: null, body: '{"id":7}' }],
};
const deep = [...'abcdefg'].reduceRight((item, name) => ({ name, item: [item] }), addBook);
const shop = collection(
  [deep, { name: 'Health', request: { url: '/health', auth: { type: 'noauth' } } }, { request: '/bare' }],
  {
    auth: { type: 'bearer' },
  },
);

describeWith(['chromium'], 'docs.html in Chromium', () => {
  const open = useBrowser();

  it('shows all that a request has, at any depth', async () => {
    const { page } = await open((await document(shop)).path, { javaScriptEnabled: false });
    expect(await page.locator('nav a:has(.method)').allTextContents()).toEqual([
      'POST Add a book',
      'GET Health',
      'GET /bare',
    ]);
    await page.getByText('201 Created').click();
    const [book, health] = await page.locator('.request').allInnerTexts();
    const parts = [
      '{{baseUrl}}/books?draft=1',
      'Authentication: Bearer token',
      'Needs a title.',
      'not yet public',
    ];
    for (const part of [
      ...parts,
      'X-Trace not sent',
      '"title": "Emma"',
      'A new book gets an id\nis 201',
      '"id": 7',
    ])
      expect(book).toContain(part);
    expect(health).toContain('Authentication: none');
  });

  it.each(['light', 'dark'])(
    'loads nothing, logs nothing, fits a phone and satisfies axe in %s',
    async (colorScheme) => {
      const { page, incidents } = await open((await document(shop)).path, {
        colorScheme,
        viewport: { width: 360, height: 700 },
      });
      expect(incidents).toEqual([]);
      expect(await seriousFindings(page)).toEqual([]);
      expect(await sidewaysOverflow(page)).toBe(0);
    },
  );

  it('narrows the page and its contents to a search', async () => {
    const { page } = await open((await document(shop)).path);
    await page.getByRole('searchbox').fill('EMMA');
    expect(await page.locator('.request:visible > .title').allTextContents()).toEqual(['Add a book']);
    await page.getByRole('searchbox').fill('health');
    expect(await page.locator('nav a:visible').allTextContents()).toEqual(['GET Health']);
  });

  it('keeps markup inert, and fetches no picture', async () => {
    const text = '"><img id=planted src=planted.png onerror=alert(1)><script>alert(2)</script>';
    const description = `${text}\n\n[a](javascript:alert(3)) [b](data:text/html,x) ![${text}](https://shop.example/a.png)\n\n\`\`\`${text}\n${text}\n\`\`\``;
    const request = {
      method: text,
      url: text,
      description,
      auth: { type: text },
      header: [{ key: text, value: text, description }],
    };
    const item = {
      name: text,
      request,
      event: testScript(`// ${text}`),
      response: [{ name: text, code: text, body: text }],
    };
    const { page, incidents } = await open(
      (await document({ info: { name: text, description }, item: [item] })).path,
    );
    expect(await page.locator('img').count()).toBe(0);
    expect(await page.locator('script').count()).toBe(1);
    const links = await page.locator('main a').evaluateAll((all) => all.map(({ href }) => href));
    expect(new Set(links)).toEqual(new Set(['https://shop.example/a.png']));
    expect(await page.locator('h1').textContent()).toBe(text);
    expect(incidents).toEqual([]);
  });
});

it('masks secret variables, auth values and tokens in examples, but not placeholders', async () => {
  const echo =
    'planted-variable planted-basic planted-key planted-indirect planted-issued planted-cookie planted-form';
  const header = [
    { key: 'Authorization', value: 'Bearer {{access}}' },
    { key: 'Cookie', value: 'sid=planted-sent' },
  ];
  const items = [
    {
      name: 'Echo',
      request: {
        url: '/?api_key=planted-query',
        description: `${echo}\n\n    X-Api-Key: planted-prose1\n\n**Password:** \`planted-quoted\`, token: required`,
      },
    },
    {
      name: 'Log in',
      event: testScript('// logs in with password=planted-comment'),
      request: {
        ...{ url: 'https://ada:planted-url@shop.example/?token={{token}}', header },
        auth: { type: 'basic', basic: { username: 'ada', password: 'planted-basic' } },
        body: { mode: 'raw', raw: '{"password": "{{password}}", "secret": "planted-body"}' },
      },
      response: [
        {
          header: [{ key: 'Set-Cookie', value: 'sid=planted-cookie' }],
          body: '{"access_token":"planted-issued"}',
        },
      ],
    },
    {
      name: 'Form',
      request: { body: { mode: 'urlencoded', urlencoded: [{ key: 'password', value: 'planted-form' }] } },
    },
  ];
  const variable = [
    { key: 'tenant', type: 'secret', value: 'planted-variable' },
    { key: 'access', value: 'planted-indirect' },
    { key: 'hook', type: 'secret', value: 'https://shop.example/planted-hook' },
  ];
  const auth = { type: 'apikey', apikey: [{ key: 'value', value: 'planted-key' }] };
  const { source } = await document(collection(items, { variable, auth }));
  expect(source.match(/planted[\w-]*/g)).toBeNull();
  for (const kept of [
    'Bearer {{access}}',
    '"password": "{{password}}"',
    '?token={{token}}',
    'token: required',
  ])
    expect(source).toContain(kept);
});

it.each([
  ['pm.test("it\\\'s 200", f); pm.test.skip("later", f)', ["it's 200"]],
  ['pm.test(`has ${names["a"]} books`, f); pm.test("is " + code(1, 2) + "!", f)', ['has … books', 'is …!']],
  ['tests["is ok"] = true; if (tests["is ok"] === tests["read"]) tests.fast = 1', ['is ok', 'fast']],
  ['const url = "http://a//b", re = /\\/\\//; // the host', ['the host']],
  ['// pm.test("switched off", () => {\n// });\n/* pm.test("also off") */ // -----', []],
  ['pm.test("before the break", f); "unclosed', ['before the break']],
])('reads what %j tests', (script, notes) => {
  expect(scriptNotes(script).map(({ text }) => text)).toEqual(notes);
});
