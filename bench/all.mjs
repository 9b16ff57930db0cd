// Runs every benchmark in turn, or those that are named. Usage: npm run bench -- [name...]
import { spawnSync } from 'node:child_process';
import { cpus, totalmem } from 'node:os';
import { fileURLToPath } from 'node:url';

const ALL = [
  'run',
  'reset',
  'fixtures',
  'matchers',
  'report',
  'response-mutants',
  'tightening',
  'source-mutants',
  'postman',
];
const named = process.argv.slice(2);

console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node.js ${process.version}`,
);
for (const name of named.length > 0 ? named : ALL) {
  console.log(`\n## ${name}`);
  const { status } = spawnSync(process.execPath, [fileURLToPath(new URL(`${name}.mjs`, import.meta.url))], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
