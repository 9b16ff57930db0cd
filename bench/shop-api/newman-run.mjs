// What a team gives Stryker's command runner: a new database, a new app, and Newman up to its first failure.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import Database from 'better-sqlite3';

const DATABASE_PATH = `run-${process.pid}.sqlite`;
new Database(DATABASE_PATH).exec(readFileSync('schema.sql', 'utf8')).close();
const app = fork('server.mjs', { env: { ...process.env, DATABASE_PATH, PORT: '0' } });
process.on('exit', () => app.kill());
app.on('exit', () => process.exit(1));
const [[port], { default: newman }] = await Promise.all([once(app, 'message'), import('newman')]);
const envVar = [{ key: 'baseUrl', value: `http://127.0.0.1:${port}` }];
newman.run({ collection: 'shop.postman_collection.json', envVar, bail: true }, (error, summary) =>
  process.exit(error || summary.run.failures.length > 0 ? 1 : 0),
);
