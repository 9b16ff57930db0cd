import { expect, it, vi } from 'vitest';
import { collection, request } from '../postman/support.js';
import { mutantsOf } from '../support/mutation-report.js';
import { notesProject } from '../support/notes-project.js';

vi.setConfig({ testTimeout: 90_000 });

const AWKWARD = `{"text":"it's \\"so\\" \\\\","big":9007199254740993,"ratio":1.5,"none":null,"__proto__":1,"many":[1,2,3,4,5,6,7,8,9,10,11]}`;

async function snippetsOf(project) {
  const { code, stdout, output } = await project.run(['mutate', '--tighten']);
  expect(code, output).toBe(0);
  return Array.from(stdout.matchAll(/Add to the request at .*:\n([^]*?)\n\n/g), ([, lines]) => lines);
}

async function survivorsOf(project) {
  const { code, output } = await project.run(['mutate']);
  expect(code, output).toBe(0);
  return mutantsOf(project).flatMap(({ status, description }) => (status === 'Survived' ? description : []));
}

/** A long list gets only the type of its items. */
const OF_THE_LONG_LIST = [
  'POST /mirror: `many` can be an item short',
  'POST /mirror: `many` can be sent with an item twice',
  'POST /mirror: `many` can be in another order',
  'POST /mirror: `many[*]` can be another number',
];

it('prints lines for TypeScript that pass and kill', async () => {
  const specs = [
    "get('/redirect?to=/notes').withFollowRedirects(true)",
    "post('/notes').withJson({ title: 'new' })",
    `post('/mirror').withHeaders('content-type', 'application/json').withBody(${JSON.stringify(AWKWARD)})`,
  ];
  const suite = (added = []) => ({
    'suites/a.ts': `import { test } from 'indenture';\n${specs.map((call, at) => `test('${at}', ({ spec }) => spec().${call}\n${added[at] ?? ''});`).join('\n')}`,
  });
  const project = notesProject(suite());
  const snippets = await snippetsOf(project);
  expect(snippets).toHaveLength(3);
  project.write(suite(snippets));
  await project.passes(3, ['--seed', '99']);
  const survivors = await survivorsOf(project);
  expect(survivors.filter((mutant) => !/redirect|`many` can be of another type/.test(mutant))).toEqual(
    OF_THE_LONG_LIST,
  );
});

it('prints lines for Postman that pass and kill, also where the collection is one line', async () => {
  const before = "pm.sendRequest(pm.variables.get('baseUrl') + '/health', () => {});";
  const mirrored = {
    header: [{ key: 'Content-Type', value: 'application/json' }],
    body: { mode: 'raw', raw: AWKWARD.replace('"__proto__":1,', '').replace('9007199254740993', '1') },
  };
  const suite = ([list, create, mirror] = []) => ({
    'suites/a.postman_collection.json': JSON.stringify(
      JSON.parse(
        collection([
          request('list', 'GET /notes', { before, test: list }),
          request('create', 'POST /notes', { json: { title: 'new' }, test: create }),
          request('mirror', 'POST /mirror', { ...mirrored, test: mirror }),
        ]),
      ),
    ),
  });
  const project = notesProject(suite());
  const snippets = await snippetsOf(project);
  expect(snippets.map((lines) => lines.split('\n')[0].trim())).toEqual(
    ['list', 'create', 'mirror'].map((name) => `// Only for ${name}`),
  );
  project.write(suite(snippets));
  await project.passes(3, ['--seed', '99']);
  expect((await survivorsOf(project)).filter((mutant) => !mutant.includes('/health'))).toEqual(
    OF_THE_LONG_LIST,
  );
});
