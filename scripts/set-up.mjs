// Lets `npm test` and `npm run demo` work in a fresh clone: installs what is missing, then builds.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const packagesOf = (lockFile) =>
  existsSync(lockFile) ? JSON.parse(readFileSync(lockFile, 'utf8')).packages : {};
const installed = packagesOf('node_modules/.package-lock.json');
const isMissing = ([path, { version, optional }]) =>
  path !== '' && !optional && installed[path]?.version !== version;

if (Object.entries(packagesOf('package-lock.json')).some(isMissing)) {
  console.log('Installing packages. Without a prebuilt binary, SQLite compiles for a minute or two.');
  // `npm ci` ends by building, through the prepare script.
  const { status } = spawnSync('npm ci --include=dev', { stdio: 'inherit', shell: true });
  process.exitCode = status ?? 1;
} else {
  await import('./build.mjs');
}
