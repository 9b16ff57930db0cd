// Compiles the package into dist/, and bundles the command.
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [tsc], { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);
// Node lets CommonJS require an ES module, but TypeScript's `node16` setting does not know that.
const forCommonJs = readFileSync('dist/index.d.ts', 'utf8').replace(
  /^(import|export) (?:type )?(\{.*\} from '.*');$/gm,
  (_line, keyword, rest) =>
    `${keyword} type ${rest.replaceAll('type ', '')} with { 'resolution-mode': 'import' };`,
);
writeFileSync('dist/index.d.cts', forCommonJs);
await import('./bundle-command.mjs');
chmodSync('dist/cli/main.js', 0o755);
await import('./write-schemas.mjs');
