// What the benchmarks that time whole processes share.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const NEWMAN = createRequire(import.meta.url).resolve('newman/bin/newman.js');
export const INDENTURE = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

// The peak is that of the whole process, its threads included.
const PEAK_PROBE = `process.on('exit', () => require('node:worker_threads').isMainThread &&
  require('node:fs').writeFileSync(process.env.PEAK_FILE, String(process.resourceUsage().maxRSS)));`;
const POSTMAN_CHECKS = [
  "pm.test('is 200', () => pm.response.to.have.status(200));",
  "pm.test('is the event', () => pm.expect(pm.response.json().id).to.equal(7));",
];
const BODIES = {
  '/small': JSON.stringify({ id: 7, title: 'Gran Fondo' }),
  '/large': JSON.stringify({ id: 7, lines: Array(1000).fill('a day out on two wheels '.repeat(4) + '.') }),
};

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** Gives `work` a folder, and a loopback server that answers `/small` and `/large` (100 kB). */
export async function onBench(work) {
  let served = 0;
  const server = createServer(({ url }, response) => {
    served += 1;
    response.writeHead(200, { 'content-type': 'application/json' }).end(BODIES[url]);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  const folder = mkdtempSync(join(tmpdir(), 'indenture-bench-'));

  const write = (name, text) => (writeFileSync(join(folder, name), text), name);
  write('peak.cjs', PEAK_PROBE);

  function writeCollection(name, size, path) {
    const item = Array.from({ length: size }, (_, index) => ({
      name: `request ${index}`,
      request: { method: 'GET', url: origin + path },
      event: [{ listen: 'test', script: { exec: POSTMAN_CHECKS } }],
    }));
    return write(`${name}.postman_collection.json`, JSON.stringify({ info: { name }, item }, null, 2));
  }

  /** Runs Node with these arguments, and makes sure that it passed and sent all its requests. */
  async function measure(args, requests) {
    const env = { ...process.env, PEAK_FILE: join(folder, 'peak') };
    const started = performance.now();
    served = 0;
    const child = spawn(process.execPath, ['--require', './peak.cjs', ...args], {
      cwd: folder,
      env,
      stdio: 'ignore',
    });
    const [code] = await once(child, 'exit');
    const seconds = (performance.now() - started) / 1000;
    if (code !== 0 || served !== requests)
      throw new Error(`${args.join(' ')}: exit code ${code}, ${served} requests`);
    return { seconds, megabytes: Math.round(Number(readFileSync(env.PEAK_FILE, 'utf8')) / 1024) };
  }

  /** The medians of runs that take turns, so that a change in the machine's load meets all alike. */
  async function compare(rounds, runs) {
    const taken = Object.keys(runs).map(() => []);
    while (taken[0].length < rounds) {
      for (const [index, run] of Object.values(runs).entries()) taken[index].push(await measure(...run));
    }
    const medians = (all) => ({
      seconds: median(all.map(({ seconds }) => seconds)),
      megabytes: median(all.map(({ megabytes }) => megabytes)),
    });
    return Object.fromEntries(Object.keys(runs).map((name, index) => [name, medians(taken[index])]));
  }

  try {
    await work({ origin, folder, write, writeCollection, compare });
  } finally {
    server.close();
    rmSync(folder, { recursive: true });
  }
}

export const shown = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${megabytes} MB`;
export const ratio = (one, other) => (one.seconds / other.seconds).toFixed(2);
