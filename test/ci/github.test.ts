import MarkdownIt from 'markdown-it';
import { expect, it } from 'vitest';
import { addContract, starterProject } from './support.js';

const onGithub = (project, more = {}) => ({
  env: {
    GITHUB_ACTIONS: 'true',
    GITHUB_WORKSPACE: project.path('..'),
    GITHUB_STEP_SUMMARY: project.path('summary.md'),
    ...more,
  },
});

/** The lines that GitHub's runner would obey. */
const commandsIn = (output) => output.split(/[\r\n]/).filter((line) => /^\s*::|##\[/.test(line));

const FAILING = `
  suite: Notes
  tests:
    - { name: passes, request: GET /notes }
    - name: 'fails, 100%'
      request: GET /notes/1
      expect:
        status: 200
        contains: { id: 2 }
`;

it('annotates the failing line, from the root of the repository, and adds to the summary', async () => {
  const project = await starterProject({ 'suites/notes.yaml': FAILING, 'summary.md': 'earlier\n' });
  expect(commandsIn((await project.run()).output)).toEqual([]);
  const { code, output } = await project.run(['run'], onGithub(project));
  expect(code).toBe(1);
  expect(commandsIn(output)).toEqual([
    expect.stringMatching(
      /^::error file=project\/suites\/notes.yaml,line=8,title=Notes › fails%2C 100%25::id: .*%0A {2}expected: 2%0A {2}actual: {3}1$/,
    ),
  ]);
  expect(project.read('summary.md')).toMatch(
    /^earlier\n<h2>❌ .*1 of 2 tests failed[^]*\| 1 \| 1 \| 0 \| 0 \|[^]*fails, 100%/,
  );
});

it("keeps users' text as text: in annotations, the summary and the plain output", async () => {
  const text = 'a\n::warning::b\r ::notice::c ##[debug]d\n\n</pre></code><img src=x> [e](f) **g** | h';
  const test = { name: text, request: 'POST /notes', body: text, expect: { status: 201, text } };
  const project = await starterProject({
    'suites/notes.yaml': JSON.stringify({
      suite: text,
      tests: [test, { ...test, skip: text }, { ...test, bug: text }],
    }),
  });
  const { output } = await project.run(['run'], onGithub(project));
  expect(commandsIn(output)).toEqual([expect.stringMatching(/^::error file=[^,:]+,line=1,title=[^,:]+::/)]);
  expect(output).toContain('##\\x5bdebug]');
  const html = new MarkdownIt({ html: true }).render(project.read('summary.md'));
  expect(html).toContain('[e](f) **g** | h');
  expect(html).not.toMatch(/<(img|a|strong)\b/);

  project.write({ 'suites/notes.yaml': JSON.stringify({ tests: [], [text]: 1 }) });
  const refused = await project.run(['check'], onGithub(project));
  expect(commandsIn(refused.output)).toEqual([expect.stringMatching(/^::error file=.*unknown key/)]);
});

it('masks secrets there too', async () => {
  const project = await starterProject({
    'suites/notes.yaml':
      "tests: [{ name: a, request: GET /notes/1, expect: { contains: { title: '{{env.KEY}}' } } }]",
  });
  const { output } = await project.run(['run'], onGithub(project, { KEY: 'swordfish-1234' }));
  for (const text of [commandsIn(output)[0], project.read('summary.md')]) {
    expect(text).toContain('[redacted]');
    expect(text).not.toContain('swordfish');
  }
});

it('annotates a mistake in a file', async () => {
  const project = await starterProject({ 'suites/notes.yaml': 'tests: []\ntagz: a' });
  expect(commandsIn((await project.run(['run'], onGithub(project))).output)).toEqual([
    '::error file=project/suites/notes.yaml,line=2,col=1,title=Indenture::unknown key `tagz`%0Afix: did you mean `tags`?',
  ]);
});

it('leaves the summary of green shards to the merge, which also shows a missed gate', async () => {
  const project = await starterProject();
  addContract(project);
  await project.run(['run', '--shard', '1/1', '--out', 'parts'], onGithub(project));
  expect(project.exists('summary.md')).toBe(false);
  const { code, output } = await project.run(['report', 'parts', '--min-coverage', '90'], onGithub(project));
  expect(code).toBe(1);
  expect(commandsIn(output)).toEqual([expect.stringContaining('is 83.3%25, below the minimum of 90%25')]);
  expect(project.read('summary.md')).toMatch(/❌[^]*below the minimum of 90%[^]*\| 83.3% \|/);
});

it('keeps its verdict where the summary cannot be written', async () => {
  const project = await starterProject();
  const { code, stderr } = await project.run(
    ['run'],
    onGithub(project, { GITHUB_STEP_SUMMARY: project.path('no/file') }),
  );
  expect([code, stderr]).toEqual([0, expect.stringContaining('The job summary was not written')]);
});
