// Compiles the package into dist/.
import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [tsc], { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);
// Node lets CommonJS require an ES module, but TypeScript's `node16` setting does not know that.
copyFileSync('dist/index.d.ts', 'dist/index.d.cts');
chmodSync('dist/cli/main.js', 0o755);
