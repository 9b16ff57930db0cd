// Source mutants: Indenture against Stryker's command runner with Newman, on the same code and checks.
// Usage: node bench/source-mutants.mjs [copies]   Each copy of the shop's code adds 53 mutants and 8 requests.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const WORKERS = 2;
const copies = Number(process.argv[2] ?? 1);
const inPackage = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const bell = { name: 'Bell', price: 900, available: true };
const others = [
  { name: 'Chain', price: 2500, available: true },
  { name: 'Lamp', price: 4000, available: false },
];
const CHECKS = [
  { path: 'products', status: 200, answer: [bell, ...others] },
  { path: 'products/1', status: 200, answer: bell },
  { path: 'products/9', status: 404 },
  { path: 'purchases', json: { product: 1, quantity: 2 }, status: 201, answer: { total: 1800, left: 18 } },
  { path: 'purchases', json: { product: 1, quantity: 10 }, status: 201, answer: { total: 8100, left: 10 } },
  { path: 'purchases', json: { product: 1, quantity: 0 }, status: 422 },
  { path: 'purchases', json: { product: 9, quantity: 1 }, status: 404 },
  {
    path: 'purchases',
    json: { product: 2, quantity: 4 },
    status: 409,
    answer: { error: 'not enough in stock' },
  },
];

function writeProject(folder) {
  const write = (name, value) => writeFileSync(join(folder, name), JSON.stringify(value));
  cpSync(inPackage('bench/shop-api'), folder, { recursive: true });
  const shops = Array.from({ length: copies }, (_, index) => `shop${index || ''}`);
  for (const shop of shops.slice(1)) cpSync(join(folder, 'src/shop.mjs'), join(folder, `src/${shop}.mjs`));
  const checks = shops.flatMap((shop) =>
    CHECKS.map((check, index) => ({
      ...check,
      name: `${shop} ${index}`,
      method: check.json ? 'POST' : 'GET',
      path: `/${shop}/${check.path}`,
    })),
  );
  write('indenture.yaml', {
    app: { start: 'node server.mjs' },
    database: { schema: 'schema.sql' },
    mutate: { source: 'src' },
  });
  write('shop.yaml', {
    tests: checks.map(({ name, method, path, json, status, answer }) => ({
      name,
      request: `${method} ${path}`,
      json,
      expect: { status, json: answer },
    })),
  });
  write('shop.postman_collection.json', {
    info: { name: 'Shop', schema: 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json' },
    item: checks.map(({ name, method, path, json, status, answer }) => {
      const exec = [`pm.test('status', () => pm.response.to.have.status(${status}));`];
      if (answer)
        exec.push(`pm.test('body', () => pm.expect(pm.response.json()).to.eql(${JSON.stringify(answer)}));`);
      const body = json && { mode: 'raw', raw: JSON.stringify(json) };
      return {
        name,
        request: { method, url: `{{baseUrl}}${path}`, body },
        event: [{ listen: 'test', script: { exec } }],
      };
    }),
  });
  write('stryker.config.json', {
    plugins: [],
    mutate: ['src/*'],
    commandRunner: { command: 'node newman-run.mjs' },
    concurrency: WORKERS,
    reporters: ['json'],
    jsonReporter: { fileName: 'reports/mutation.json' },
  });
}

/** Runs a whole process, and gives its time and whether each mutant was noticed. */
function measure(folder, words) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, words, { cwd: folder, encoding: 'utf8' });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(stdout + stderr);
  const { files } = JSON.parse(readFileSync(join(folder, 'reports/mutation.json'), 'utf8'));
  const verdicts = Object.entries(files).flatMap(([name, { mutants }]) =>
    mutants.map(({ location: { start, end }, replacement, status }) => [
      `${name}:${start.line}:${start.column}-${end.line}:${end.column} ${replacement}`,
      // The command runner knows no coverage, so it calls an unreached mutant a survivor.
      status === 'NoCoverage' ? 'Survived' : status,
    ]),
  );
  return { seconds, verdicts: new Map(verdicts) };
}

const root = mkdtempSync(join(tmpdir(), 'indenture-bench-'));
try {
  const folder = join(root, 'shop');
  symlinkSync(inPackage('node_modules'), join(root, 'node_modules'), 'junction');
  writeProject(folder);
  const mutate = (suite) =>
    measure(folder, [
      inPackage('dist/cli/main.js'),
      'mutate',
      '--source',
      '--workers',
      String(WORKERS),
      suite,
    ]);
  const ours = {
    'a YAML suite': mutate('shop.yaml'),
    'the collection': mutate('shop.postman_collection.json'),
  };
  // Importing the plugin first keeps Stryker's log server on loopback.
  const loopback = ['--import', pathToFileURL(inPackage('dist/mutation/source/plugin/index.js')).href];
  const peer = measure(folder, [
    ...loopback,
    inPackage('node_modules/@stryker-mutator/core/bin/stryker.js'),
    'run',
  ]);

  console.log(`${peer.verdicts.size} mutants, ${WORKERS} workers`);
  console.log(`Stryker's command runner with Newman: ${peer.seconds.toFixed(1)} s`);
  for (const [name, { seconds, verdicts }] of Object.entries(ours)) {
    const differing = [...peer.verdicts].filter(([mutant, status]) => verdicts.get(mutant) !== status);
    console.log(
      `Indenture with ${name}: ${seconds.toFixed(1)} s, ${(peer.seconds / seconds).toFixed(1)} times faster, ${differing.length} verdicts differ`,
    );
    for (const [mutant, status] of differing)
      console.log(`  ${mutant}: ${verdicts.get(mutant)}, not ${status}`);
  }
} finally {
  rmSync(root, { recursive: true, force: true });
}
