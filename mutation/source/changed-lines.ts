import { spawnSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { UserError } from '../../core/errors.js';

/** A file to mutate. */
export interface Target {
  path: string;
  /** First and last lines, counted from 1. Unset for the whole file. */
  ranges?: [number, number][];
}

/** Whatever the user's git config says. */
const PLAIN_DIFF = [
  'diff',
  '--no-color',
  '--no-ext-diff',
  '--no-textconv',
  '--no-relative',
  '--find-renames',
];
const HUNK = /^@@ -\S+ \+(\d+)(?:,(\d+))? @@/gm;

/** What was written in the files since the branch left `ref`, committed or not. A file that only moved has no change. */
export function changedSince(ref: string, files: readonly string[], folder: string): Target[] {
  const top = realpathSync(
    git(folder, ['rev-parse', '--show-toplevel'], '--since needs a git repository').trim(),
  );
  const base = baseOf(ref, top);
  const wanted = new Set(files);
  const targets: Target[] = [];
  const fields = git(top, [...PLAIN_DIFF, '--name-status', '-z', base, '--']).split('\0');
  while (fields.length > 1) {
    const names = fields.splice(0, /^[RC]/.test(fields[0] ?? '') ? 3 : 2).slice(1);
    const path = resolve(top, names.at(-1) ?? '');
    if (!wanted.has(path)) continue;
    const patch = git(top, [
      ...PLAIN_DIFF,
      '--text',
      '--ignore-cr-at-eol',
      '--unified=0',
      '--inter-hunk-context=0',
      base,
      '--',
      ...names,
    ]);
    const ranges = Array.from(patch.matchAll(HUNK)).flatMap(([, first, count = '1']): [number, number][] =>
      count === '0' ? [] : [[Number(first), Number(first) + Number(count) - 1]],
    );
    if (ranges.length > 0) targets.push({ path, ranges });
  }
  const untracked = git(top, ['ls-files', '--others', '--exclude-standard', '-z']).split('\0');
  const added = untracked.map((name) => resolve(top, name)).filter((path) => wanted.has(path));
  return [...targets, ...added.map((path) => ({ path }))];
}

/** What others have changed on `ref` since then is not this branch's doing. */
function baseOf(ref: string, top: string): string {
  const commit = tryGit(top, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`]);
  if (commit === undefined) {
    throw new UserError(`git knows no commit \`${ref}\``, {
      fix: 'check the name; in CI, fetch the history, as with `fetch-depth: 0` or `GIT_DEPTH: 0`',
    });
  }
  // A shallow clone may not reach back to where they parted.
  return tryGit(top, ['merge-base', commit, 'HEAD']) ?? commit;
}

function tryGit(folder: string, words: string[]): string | undefined {
  try {
    return git(folder, words).trim();
  } catch {
    return undefined;
  }
}

function git(cwd: string, words: string[], failure = `\`git ${words[0] ?? ''}\` failed`): string {
  const { status, stdout, stderr, error } = spawnSync('git', ['--literal-pathspecs', ...words], {
    cwd,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (error) throw new UserError(`--since needs git, which could not be started (${error.message})`);
  if (status !== 0) throw new UserError(failure, { output: stderr.trim() });
  return stdout;
}
