// Runs the parsers' property tests for longer, with a new seed. Usage: npm run fuzz -- [runs] [seed]
import { spawnSync } from 'node:child_process';

const [runs = '50000', seed = String(Date.now() % 2 ** 31)] = process.argv.slice(2);
const FILES = [
  'test/core/properties',
  'test/core/yaml-parsers',
  'test/fixtures/fuzz',
  'test/matchers/properties',
  'test/replay/curl',
];

console.log(`To repeat this search: npm run fuzz -- ${runs} ${seed}`);
const { status } = spawnSync(
  process.execPath,
  ['node_modules/vitest/vitest.mjs', 'run', '--testTimeout=3600000', ...FILES],
  {
    stdio: 'inherit',
    env: { ...process.env, FUZZ_RUNS: runs, FUZZ_SEED: seed },
  },
);
process.exitCode = status ?? 1;
