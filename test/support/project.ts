import { spawn } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const repository = fileURLToPath(new URL('../..', import.meta.url));
const command = join(repository, 'dist/cli/main.js');
const PLAIN_OUTPUT = { FORCE_COLOR: undefined, NO_COLOR: undefined, GITHUB_ACTIONS: undefined };

/** Lets a file's text be indented along with the test that holds it. */
export function dedent(text) {
  if (!text.startsWith('\n')) return text;
  const margin = /^\n( *)/.exec(text)[1];
  return text.replaceAll(`\n${margin}`, '\n').slice(1).replace(/ +$/, '');
}

/**
 * Writes a tiny project that lives as long as the test, with `indenture` and `better-sqlite3` installed in it.
 * `files` maps paths to text or bytes.
 */
export function createProject(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'indenture-test-')));
  const folder = join(root, 'project');
  const temp = join(root, 'temp');
  for (const made of [folder, temp, join(root, 'node_modules')]) mkdirSync(made);
  symlinkSync(repository, join(root, 'node_modules/indenture'), 'junction');
  symlinkSync(
    join(repository, 'node_modules/better-sqlite3'),
    join(root, 'node_modules/better-sqlite3'),
    'junction',
  );
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));

  const project = {
    folder,
    /** The command's own temporary folder, to see what it leaves behind. */
    temp,
    path: (name) => join(folder, name),
    exists: (name) => existsSync(project.path(name)),
    read: (name) => readFileSync(project.path(name), 'utf8'),
    results: () => JSON.parse(project.read('reports/results.json')),

    write(more) {
      for (const [name, content] of Object.entries(more)) {
        mkdirSync(dirname(project.path(name)), { recursive: true });
        writeFileSync(project.path(name), typeof content === 'string' ? dedent(content) : content);
      }
    },

    /** Starts the real command. `done` gives its exit code and output. */
    start(args, { env = {}, input = '' } = {}) {
      const child = spawn(process.execPath, [command, ...args], {
        cwd: folder,
        env: { ...process.env, ...PLAIN_OUTPUT, TMPDIR: temp, ...env },
      });
      onTestFinished(() => void child.kill());
      child.stdin.end(input);
      const printed = { stdout: '', stderr: '', output: '' };
      for (const stream of ['stdout', 'stderr']) {
        child[stream].setEncoding('utf8').on('data', (text) => {
          printed[stream] += text;
          printed.output += text;
        });
      }
      const done = new Promise((resolve) =>
        child.on('close', (code, signal) => resolve({ code, signal, ...printed })),
      );
      return { child, printed, done };
    },

    /** Runs the real command to its end: `{ code, stdout, stderr, output }`. */
    run: (args = ['run'], options = {}) => project.start(args, options).done,
  };
  project.write(files);
  return project;
}
