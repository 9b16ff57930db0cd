// Whether the response score means something: the example with suites that check only statuses, before and after
// `--tighten --write`, judged by response mutants and by source mutants. Usage: node bench/tightening.mjs
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { copyStatusOnlyExample } from '../test/support/status-only-example.mjs';
import { INDENTURE } from './whole-process.mjs';

const folder = mkdtempSync(join(tmpdir(), 'indenture-bench-'));

function scoreOf(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [INDENTURE, 'mutate', ...args], {
    cwd: folder,
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(stdout + stderr);
  return /Mutation score: (.*)/.exec(stdout)[1];
}

try {
  copyStatusOnlyExample(folder);
  console.log(`Statuses only, response mutants: ${scoreOf()}`);
  console.log(`Statuses only, source mutants:   ${scoreOf('--source', '--workers', '2')}`);
  console.log(`Tightened, response mutants:     ${scoreOf('--tighten', '--write')}`);
  console.log(`Tightened, source mutants:       ${scoreOf('--source', '--workers', '2')}`);
} finally {
  rmSync(folder, { recursive: true });
}
