import { execFile, execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, it, vi } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { describeWith } from '../support/programs.js';
import { repository } from '../support/project.js';
import { expecting, expectNothingLeft, sourceProject } from './source-project.js';

const SUM = 'export function sum() { return 2 + 3; }\n';
const sumProject = (config) => sourceProject(SUM, [expecting('sum', 5)], config);

describe('what is refused', () => {
  it('a red suite, whose old reports are gone', async () => {
    const project = sourceProject(SUM, [expecting('sum', 6)], { files: { 'reports/mutation.json': '{}' } });
    expect(await project.mutate([], 2)).toMatch(
      /needs a green suite, but a test fails\n.*suites\/logic.yaml:\d+ Logic › sum/,
    );
    expect(project.exists('reports/mutation.json')).toBe(false);
  });

  it.each([
    [{ mutate: {} }, 'does not say which files to mutate'],
    [{ mutate: { source: 'lib' }, files: { 'lib/a.php': '' } }, 'Infection'],
    [{ mutate: { source: 'lib' }, files: { 'lib/a.js': 'x = 1 + 1' } }, 'the app ran none of the code'],
    [{ files: { 'src/broken.js': 'function (' } }, 'src/broken.js'],
    [
      { files: { 'src/logic.mjs': 'export const sum = Math.abs.bind(0, 5)' } },
      'says nothing about the tests',
    ],
    [{ app: { start: 'node missing.js' } }, /indenture.yaml:2:\d+: error: the app exited with code 1/],
    [
      { mutate: { source: 'src', build: 'echo no tsc && exit 4' } },
      /`mutate.build` exited with code 4\n.*no tsc/,
    ],
  ])('%j', async (config, message) => {
    expect(await sumProject(config).mutate([], 2)).toMatch(message);
  });
});

it('builds the mutated code, in files with any name and beside what lies further up', async () => {
  const project = sumProject({
    mutate: { source: ['lib', '!lib/old.mjs'], build: 'node build.cjs' },
    files: {
      'build.cjs': "require('fs').copyFileSync('lib/[id] (é).mjs', 'src/logic.mjs')",
      'lib/[id] (é).mjs': "import two from '../../two.mjs';\nexport function sum() { return two + 3; }",
      'lib/old.mjs': SUM,
      '../two.mjs': 'export default 2',
    },
  });
  await project.mutate();
  expect(project.verdicts()).toEqual({ '2 {}': 'Killed', '2 two - 3': 'Killed' });
  expect(project.read('src/logic.mjs')).toBe(SUM);
});

it('turns type checks off in the files that use mutated ones', async () => {
  const tsc = join(repository, 'node_modules/typescript/bin/tsc');
  const project = sumProject({
    mutate: {
      source: 'lib/two.mts',
      build: `node "${tsc}" --strict --lib es5 --skipLibCheck --module node16 --outDir src lib/logic.mts`,
    },
    files: {
      'lib/two.mts': 'export function two() { return 1 + 1; }',
      'lib/logic.mts':
        "#!/usr/bin/env node\nimport { two } from './two.mjs';\nexport const sum = (): number => two() + 3;",
    },
  });
  await project.mutate();
  expect(project.verdicts()).toEqual({ '1 {}': 'Killed', '1 1 - 1': 'Killed' });
  expect(project.read('lib/logic.mts')).not.toContain('nocheck');
});

it.each([
  ['SIGINT', 130],
  ['SIGKILL', null],
])('leaves nothing behind on %s', async (signal, code) => {
  const project = sourceProject('export function sum() { while (1 - 1) for (;;); return 5; }', [
    expecting('sum', 5),
  ]);
  const { child, printed, done } = project.start(['mutate', '--source']);
  await vi.waitFor(() => expect(printed.output).toContain('Judging'), { timeout: 60_000 });
  child.kill(signal);
  expect((await done).code).toBe(code);
  await vi.waitFor(() => expectNothingLeft(project), { timeout: 10_000 });
  expect(project.exists('reports/mutation.json')).toBe(false);
});

describeWith(['git'], '--since', () => {
  it('mutates only changed lines and new files', async () => {
    const project = sourceProject(`${SUM}export function other() { return 1; }\n`, [
      expecting('sum', 5),
      expecting('other', 1),
    ]);
    const git = (...words) =>
      execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.org', ...words], {
        cwd: project.folder,
        stdio: 'pipe',
      });
    expect(await project.mutate(['--since', 'HEAD'], 2)).toContain('needs a git repository');
    git('init');
    git('add', '.');
    git('commit', '-m', 'start');
    expect(await project.mutate(['--since', 'nowhere'], 2)).toContain('git knows no commit `nowhere`');
    expect(await project.mutate(['--since', 'HEAD', '--min-score', '90'])).toContain(
      'No code that can be mutated has changed since HEAD',
    );

    project.write({
      'src/logic.mjs': `${SUM}export function other() { return 3 - 2; }\n`,
      'src/new é.mjs': 'export default 4 * 4;',
    });
    await project.mutate(['--since', 'HEAD']);
    expect(project.verdicts()).toEqual({ '2 {}': 'Killed', '2 3 + 2': 'Killed', '1 4 / 4': 'NoCoverage' });
  });
});

const plugin = join(repository, 'dist/mutation/source/plugin/index.js');

function runStryker({ folder, temp }) {
  const command = join(repository, 'node_modules/@stryker-mutator/core/bin/stryker.js');
  return promisify(execFile)(process.execPath, ['--import', 'indenture/stryker', command, 'run'], {
    cwd: folder,
    env: { ...process.env, TMPDIR: temp },
  });
}

it('works from a plain Stryker config', async () => {
  const stryker = {
    plugins: [plugin],
    testRunner: 'indenture',
    mutate: ['src/*'],
    reporters: ['json'],
    concurrency: 2,
    indenture: { grep: 'sum' },
  };
  const project = sourceProject(
    `const N = 2 * 1;\nexport function sum() { return N + 3; }`,
    [expecting('sum', 5), expecting('red', 0)],
    {
      files: { 'stryker.config.json': JSON.stringify(stryker) },
    },
  );
  await runStryker(project);
  expect(project.verdicts('reports/mutation/mutation.json')).toEqual({
    '1 2 / 1': 'Survived',
    '2 {}': 'Killed',
    '2 N - 3': 'Killed',
  });
  expectNothingLeft(project);
});

it("lets Stryker's incremental mode see a change above a test's own line", async () => {
  const feature = (check) => `
    Feature: Sum
      Scenario Outline: sum
        When I send a "GET" request to "/<name>"
        Then ${check}
        Examples:
          | name |
          | sum  |
  `;
  const stryker = {
    plugins: [plugin],
    testRunner: 'indenture',
    mutate: ['src/*'],
    reporters: ['json'],
    concurrency: 1,
    incremental: true,
  };
  const project = sourceProject(SUM, undefined, {
    files: { 'stryker.config.json': JSON.stringify(stryker) },
  });
  for (const [check, status] of [
    ['the JSON node "value" should be equal to the number 5', 'Killed'],
    ['the response status code should be 200', 'Survived'],
  ]) {
    project.write({ 'suites/sum.feature': feature(check) });
    await runStryker(project);
    expect(project.verdicts('reports/mutation/mutation.json')['1 2 - 3']).toBe(status);
  }
});

it("keeps Stryker's log server on loopback", () => {
  const inPackage = (path) => JSON.stringify(pathToFileURL(join(repository, path)).href);
  const script = `
    import { Server } from 'node:net';
    let address;
    Server.prototype.listen = (...parameters) => void (address = parameters.slice(0, -1));
    await import(${inPackage('dist/mutation/source/plugin/index.js')});
    await import('@stryker-mutator/core');
    const { LoggingServer } = await import(${inPackage('node_modules/@stryker-mutator/core/dist/src/logging/logging-server.js')});
    new LoggingServer().listen();
    console.log(JSON.stringify(address));`;
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: repository });
  expect(JSON.parse(printed)).toEqual([0, '127.0.0.1']);
});

it('refuses a Stryker that opens its log server in another way', async () => {
  // The innermost `listen` is the test's own, so no port is opened even where the refusal fails.
  const preload = `
    if (/source.host.main\\.js$/.test(process.argv[1])) {
      const { Server } = require('node:net');
      Server.prototype.listen = () => process.exit(9);
      process.prependOnceListener('message', () => new Server().listen({ port: 0 }));
    }`;
  const project = sumProject({ files: { 'preload.cjs': preload } });
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(project.path('preload.cjs'))}` };
  const { code, output } = await project.run(['mutate', '--source'], { env });
  expect(output).toContain('this version of Stryker would listen on every interface: install');
  expect(code).toBe(2);
});

it('never writes through a link in the project', async () => {
  const project = sumProject({
    files: { 'lib/real.mjs': SUM, 'src/logic.mjs': "export * from './linked.mjs';" },
    mutate: { source: 'lib' },
  });
  symlinkSync(project.path('lib/real.mjs'), project.path('src/linked.mjs'));
  await project.mutate();
  expect(project.verdicts()).toEqual({ '1 {}': 'Killed', '1 2 - 3': 'Killed' });
  expect(project.read('lib/real.mjs')).toBe(SUM);
});

describeWith(['chromium'], 'mutation.html', () => {
  const open = useBrowser();

  it('works offline, shows text as text, and holds no secret', async () => {
    const markup = '</script><img src=x onerror=alert(1)><!--';
    const logic = `export function sum() { Math.abs('robot-key-of-some-length', '${markup}'); return 2 + 3; }`;
    const project = sourceProject(logic, [expecting('sum', 5, { as: 'robot' })], {
      name: markup,
      auth: { robot: { headers: { 'X-Robot': 'robot-key-of-some-length' } } },
    });
    const output = await project.mutate();
    for (const text of [output, project.read('reports/mutation.json'), project.read('reports/mutation.html')])
      expect(text).not.toContain('robot-key');
    const { source, mutants } = project.report().files['src/logic.mjs'];
    const { start, end } = mutants.find(({ replacement }) => replacement === '2 - 3').location;
    expect(source.slice(start.column - 1, end.column - 1)).toBe('2 + 3');

    const { page, incidents } = await open(project.path('reports/mutation.html'));
    await page.getByRole('link', { name: 'logic.mjs' }).first().click();
    expect(await page.locator('mte-file code').first().innerText()).toContain(markup);
    expect(incidents).toEqual([]);
  });
});
