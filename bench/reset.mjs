// A stage's reset after a write, beside a bare SQLite restore, and beside seeding again and restarting the app.
// Usage: node bench/reset.mjs [rounds]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { loadConfig } from '../dist/core/config.js';
import { Secrets } from '../dist/core/redaction/secrets.js';
import { Stages } from '../dist/suites/stage/stages.js';
import { median } from './whole-process.mjs';

const [rounds = 41] = process.argv.slice(2);
const { signal } = new AbortController();
const folder = mkdtempSync(join(tmpdir(), 'indenture-bench-'));
const write = (name, text) => (writeFileSync(join(folder, name), text), join(folder, name));

async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

write(
  'schema.sql',
  'CREATE TABLE ticket (id INTEGER PRIMARY KEY AUTOINCREMENT, code TEXT UNIQUE, holder TEXT, seats INTEGER);',
);
write('app.cjs', "require('node:http').createServer().listen(process.env.PORT, '127.0.0.1');");
const config = loadConfig(
  write('indenture.yaml', 'app: { start: node app.cjs }\ndatabase: { schema: schema.sql }'),
);

async function measure(rows) {
  const path = write(
    'tickets.yaml',
    `Ticket:\n  t{1..${rows}}: { code: <uuid()>, holder: <name()>, seats: 2 }`,
  );
  const suite = { fixtures: { paths: [path] }, tests: [] };
  const starts = [];
  for (;;) {
    const stages = new Stages(config, new Secrets());
    try {
      starts.push(
        await timed(async () => {
          await stages.prepare([suite], 1, { seed: 1, now: new Date() }, signal);
          await stages.all[0].reset(stages.data.of(suite.fixtures), signal);
        }),
      );
      if (starts.length === 3)
        return { ...(await resets(stages.all[0], stages.data.of(suite.fixtures))), restart: median(starts) };
    } finally {
      await stages.close();
    }
  }
}

async function resets(stage, data) {
  const { databasePath } = stage.commands.addresses;
  const app = new Database(databasePath);
  const change = app.prepare('UPDATE ticket SET seats = seats + 1 WHERE id = 1');
  const [ours, bare] = [[], []];
  while (ours.length < rounds) {
    change.run();
    bare.push(await timed(() => data.snapshot.connection.backup(databasePath, { progress: () => 2 ** 30 })));
    change.run();
    ours.push(await timed(() => stage.reset(data, signal)));
  }
  app.close();
  return { ours: median(ours), bare: median(bare) };
}

try {
  for (const rows of [1000, 60_000]) {
    const { ours, bare, restart } = await measure(rows);
    console.log(
      `${rows.toLocaleString('en-US')} rows: ${ours.toFixed(1)} ms; a bare restore ${bare.toFixed(1)} ms: ${(ours / bare).toFixed(2)} times its time (at most 1.5); ` +
        `seeding and starting ${restart.toFixed(0)} ms: ${(restart / ours).toFixed(0)} times as fast (at least 50)`,
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
