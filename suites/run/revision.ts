import { execFile } from 'node:child_process';
import type { RunInfo } from '../../core/results.js';

/** The commit and branch under test, where git or the CI service knows them. */
export async function revisionOf(folder: string): Promise<Pick<RunInfo, 'commit' | 'branch'>> {
  const [commit, head] = await new Promise<string[]>((resolve) => {
    execFile(
      'git',
      ['rev-parse', 'HEAD', '--abbrev-ref', 'HEAD'],
      { cwd: folder, timeout: 5000 },
      (error, output) => resolve(error ? [] : output.trim().split(/\r?\n/)),
    );
  });
  // CI services check out a bare commit, and name the branch in a variable.
  const branch = head === 'HEAD' ? undefined : head;
  return {
    commit: commit ?? firstSet('GITHUB_SHA', 'CI_COMMIT_SHA', 'GIT_COMMIT'),
    branch: branch ?? firstSet('GITHUB_HEAD_REF', 'GITHUB_REF_NAME', 'CI_COMMIT_REF_NAME', 'GIT_BRANCH'),
  };
}

const firstSet = (...names: string[]): string | undefined =>
  names.map((name) => process.env[name]).find(Boolean);
