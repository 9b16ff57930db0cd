// Bundles the command over dist/cli/main.js: loading its modules one by one took a third of a short run.
// The library, the hosts and the threads use the files that tsc wrote.
import { readFileSync, rmSync } from 'node:fs';
import { posix, relative, sep } from 'node:path';
import { build } from 'rolldown';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Code finds its neighbours from its own place, so that place must stay where tsc put it. */
const keepPlaces = {
  name: 'keep-places',
  transform(code, path) {
    const place = posix.join('..', ...relative('.', path).replace(/\.ts$/, '.js').split(sep));
    return code.replaceAll('import.meta.url', `new URL(${JSON.stringify(place)}, import.meta.url).href`);
  },
};

rmSync('dist/bundle', { recursive: true, force: true });
await build({
  input: 'cli/main.ts',
  platform: 'node',
  external: Object.keys(dependencies).map((name) => new RegExp(`^${name}(/|$)`)),
  plugins: [keepPlaces],
  output: {
    dir: 'dist',
    // All one folder deep, as `keepPlaces` expects.
    entryFileNames: 'cli/main.js',
    chunkFileNames: 'bundle/[name].js',
    codeSplitting: {
      groups: [{ name: 'start', tags: ['$initial'], test: (path) => !path.endsWith('main.ts') }],
    },
  },
});
