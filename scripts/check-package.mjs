// Installs the package into empty projects outside the checkout, and uses it as a newcomer would.
// It needs the registry, and compiles SQLite for each install where no binary can be fetched.
// Usage: node scripts/check-package.mjs [tarball] [git]
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const checkout = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'indenture-package-'));
const require = createRequire(import.meta.url);

const TYPESCRIPT_SUITE = `import { test } from 'indenture';

test('shows a note', async ({ spec, fixtures }) => {
  await spec().get('/notes/1').expectStatus(200).expect('pattern', { id: '@integer@', title: fixtures.note_1.title });
});
`;

const USE_OF_TYPES = `import { test, type Steps } from 'indenture';
import { resolveFixtures, type Providers } from 'indenture/fixtures';
import { match } from 'indenture/matchers';

export const ok: boolean = match(1, '@integer@').ok;
export const entity: Promise<string> = resolveFixtures([]).then(({ note }) => note.entity);
export const modules: [Providers, Steps] = [{}, {}];
// @ts-expect-error This line would pass if the types were \`any\`.
test('misspells', ({ spec }) => spec().expectStatuss(200));
`;

function run(command, folder) {
  console.log(`  ${command}`);
  const { status, stdout, stderr } = spawnSync(command, { cwd: folder, shell: true, encoding: 'utf8' });
  assert.equal(status, 0, `\`${command}\` failed in ${folder}:\n${stdout}${stderr}`);
  return stdout;
}

const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

function tarball() {
  run(`npm pack --pack-destination "${scratch}"`, checkout);
  const { name, version } = readJson(checkout, 'package.json');
  return join(scratch, `${name}-${version}.tgz`);
}

/** A repository of the files as they are now, so that what is not committed yet is checked too. */
function git() {
  const repository = join(scratch, 'repository');
  const files = run('git ls-files -z --cached --others --exclude-standard', checkout).split('\0');
  for (const file of files.filter((name) => name !== '' && existsSync(join(checkout, name))))
    cpSync(join(checkout, file), join(repository, file));
  run('git init --quiet && git add --all', repository);
  run('git -c user.name=check -c user.email=check@example.org commit --quiet --message package', repository);
  return `git+${pathToFileURL(repository)}`;
}

function checkCommands(project) {
  const passed = () => readJson(project, 'reports/results.json').summary.passed;
  run('npx --no-install indenture init', project);
  run('npx --no-install indenture run', project);
  const ofStarter = passed();
  assert.ok(ofStarter > 0, 'no test of the starter passed');
  for (const file of ['indenture.yaml', 'suites/notes.yaml'].map((name) => join(project, name))) {
    const [, schema] = /\$schema=(.+)/.exec(readFileSync(file, 'utf8'));
    assert.ok(readJson(resolve(dirname(file), schema)).properties, `${schema} is no schema`);
  }

  writeFileSync(join(project, 'suites/typed.ts'), TYPESCRIPT_SUITE);
  run('npx --no-install indenture run', project);
  assert.equal(passed(), ofStarter + 1, 'the TypeScript suite did not run');

  run('npx --no-install indenture mutate --source', project);
  const { mutants } = readJson(project, 'reports/mutation.json').files['server.mjs'];
  assert.ok(
    mutants.some(({ status }) => status === 'Killed'),
    'no source mutant was killed',
  );
}

/** With Node's types and nothing else of ours, and without `skipLibCheck`. */
function checkTypes(project) {
  const typeRoots = dirname(dirname(require.resolve('@types/node/package.json')));
  const tsc = `node "${require.resolve('typescript/bin/tsc')}" --noEmit --strict --target es2022`;
  const withNode = `--typeRoots "${typeRoots}" --types node`;
  writeFileSync(join(project, 'types.mts'), USE_OF_TYPES);
  // The project is CommonJS, and so is its suite.
  run(`${tsc} ${withNode} --module node16 types.mts suites/typed.ts`, project);
  run(`${tsc} ${withNode} --module preserve --moduleResolution bundler types.mts`, project);
}

const SOURCES = { tarball, git };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES);
for (const name of chosen) {
  assert.ok(Object.hasOwn(SOURCES, name), `choose from ${Object.keys(SOURCES).join(' and ')}`);
  console.log(`From ${name}:`);
  const project = join(scratch, `from ${name}`);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true }\n');
  run(`npm install --save-dev --no-audit --no-fund "${SOURCES[name]()}"`, project);
  checkCommands(project);
  checkTypes(project);
}
// After a failure the projects stay, to be looked into.
rmSync(scratch, { recursive: true, force: true });
console.log('The package works.');
