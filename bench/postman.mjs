// Indenture beside plain Newman, as whole processes against one loopback server. Run `npm run build` first.
// Usage: node bench/postman.mjs [speed|memory] [rounds]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const [only, rounds = 3] = process.argv.slice(2);
const NEWMAN = createRequire(import.meta.url).resolve('newman/bin/newman.js');
const INDENTURE = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const CHECKS = [
  "pm.test('is 200', () => pm.response.to.have.status(200));",
  "pm.test('is the event', () => pm.expect(pm.response.json().id).to.equal(7));",
];
// The peak is that of the whole process, its threads included.
const PEAK_PROBE = `process.on('exit', () => require('node:worker_threads').isMainThread &&
  require('node:fs').writeFileSync(process.env.PEAK_FILE, String(process.resourceUsage().maxRSS)));`;

const bodies = {
  '/small': JSON.stringify({ id: 7, title: 'Gran Fondo' }),
  '/large': JSON.stringify({ id: 7, lines: Array(1000).fill('a day out on two wheels '.repeat(4) + '.') }),
};
let served = 0;
const server = createServer(({ url }, response) => {
  served += 1;
  response.writeHead(200, { 'content-type': 'application/json' }).end(bodies[url]);
}).listen(0, '127.0.0.1');
await once(server, 'listening');
const folder = mkdtempSync(join(tmpdir(), 'indenture-bench-'));
writeFileSync(join(folder, 'peak.cjs'), PEAK_PROBE);

function writeCollection(name, size, path) {
  const item = Array.from({ length: size }, (_, index) => ({
    name: `request ${index}`,
    request: { method: 'GET', url: `http://127.0.0.1:${server.address().port}${path}` },
    event: [{ listen: 'test', script: { exec: CHECKS } }],
  }));
  const file = `${name}.postman_collection.json`;
  writeFileSync(join(folder, file), JSON.stringify({ info: { name }, item }, null, 2));
  return file;
}

async function measure(program, args, requests) {
  const env = { ...process.env, PEAK_FILE: join(folder, 'peak') };
  const started = performance.now();
  served = 0;
  const command = ['--require', './peak.cjs', program, 'run', ...args];
  const [code] = await once(spawn(process.execPath, command, { cwd: folder, env, stdio: 'ignore' }), 'exit');
  if (code !== 0 || served !== requests) throw new Error(`${program}: exit code ${code}, ${served} requests`);
  const megabytes = Math.round(Number(readFileSync(env.PEAK_FILE, 'utf8')) / 1024);
  return { seconds: (performance.now() - started) / 1000, megabytes };
}

const median = (numbers) => numbers.sort((a, b) => a - b)[numbers.length >> 1];

async function speed() {
  const files = ['a', 'b'].map((name) => writeCollection(name, 1000, '/small'));
  const times = [];
  while (times.length < rounds) {
    times.push([
      await measure(NEWMAN, [files[0]], 1000),
      await measure(INDENTURE, [files[0]], 1000),
      await measure(NEWMAN, [files[1]], 1000),
      await measure(INDENTURE, [...files, '--workers', '2'], 2000),
    ]);
  }
  const [first, one, second, two] = [0, 1, 2, 3].map((at) => median(times.map((round) => round[at].seconds)));
  const compare = (name, ours, theirs, ratio) =>
    console.log(`${name}: ${ours.toFixed(1)} s, Newman ${theirs.toFixed(1)} s: ${ratio}`);
  compare('1,000 requests', one, first, `${(one / first).toFixed(2)} times its time`);
  compare(
    'two of them, two workers',
    two,
    first + second,
    `${((first + second) / two).toFixed(2)} times as fast`,
  );
}

async function memory() {
  const args = [writeCollection('large', 100, '/large'), '-n', '100'];
  const ours = await measure(INDENTURE, [...args, '--reporter', 'html,junit,sql'], 10_000);
  const theirs = await measure(NEWMAN, args, 10_000);
  const ratio = (ours.megabytes / theirs.megabytes).toFixed(2);
  console.log(
    `10,000 responses of 100 kB: ${ours.megabytes} MB, Newman ${theirs.megabytes} MB: ${ratio} of its peak`,
  );
}

try {
  if (only !== 'memory') await speed();
  if (only !== 'speed') await memory();
} finally {
  server.close();
  rmSync(folder, { recursive: true });
}
