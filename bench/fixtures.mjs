// Seeds a ticketing database with `indenture seed` and with a hand-written script, as whole processes.
// Usage: node bench/fixtures.mjs [ROUNDS]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Database from 'better-sqlite3';

const SCHEMA = `
CREATE TABLE event (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, title VARCHAR(255) NOT NULL,
  city VARCHAR(255) NOT NULL, start_at DATETIME NOT NULL);
CREATE TABLE user (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, email VARCHAR(180) NOT NULL,
  first_name VARCHAR(255) NOT NULL, last_name VARCHAR(255) NOT NULL, roles CLOB NOT NULL);
CREATE UNIQUE INDEX user_email ON user (email);
CREATE TABLE ticket (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
  event_id INTEGER NOT NULL REFERENCES event (id), holder_id INTEGER NOT NULL REFERENCES user (id),
  code CHAR(36) NOT NULL, seats INTEGER NOT NULL, sold_at DATETIME NOT NULL);
CREATE INDEX ticket_event ON ticket (event_id);
CREATE INDEX ticket_holder ON ticket (holder_id);`;

const sizesAt = (scale) => ({ event: 48 * scale, user: 20_000 * scale, ticket: 60_000 * scale });

const fixturesFor = (sizes) => `
Event:
  event{1..${sizes.event}}:
    title: <sentence(3, false)>
    city: <city()>
    startAt: <dateTimeBetween('now', '+1 year')>
User:
  user{1..${sizes.user}}:
    email (unique): <email()>
    firstName: <firstName()>
    lastName: <lastName()>
    roles: [ROLE_USER]
Ticket:
  ticket{1..${sizes.ticket}}:
    event: '@event*'
    holder: '@user*'
    code: <uuid()>
    seats: <numberBetween(1, 4)>
    soldAt: <dateTimeBetween('-1 year', 'now')>
`;

async function seedByHand(path, sizes) {
  const { faker } = await import('@faker-js/faker/locale/en');
  faker.seed(1);
  const [now, year] = [Date.now(), 365 * 86_400_000];
  const between = (from, to) => faker.date.between({ from, to }).toISOString().slice(0, 19).replace('T', ' ');
  const upTo = (max) => faker.number.int({ min: 1, max });
  const db = new Database(path);
  db.exec(`PRAGMA foreign_keys = OFF; BEGIN; ${SCHEMA}`);
  const addEvent = db.prepare('INSERT INTO event VALUES (NULL, ?, ?, ?)');
  const addUser = db.prepare('INSERT INTO user VALUES (NULL, ?, ?, ?, ?)');
  const addTicket = db.prepare('INSERT INTO ticket VALUES (NULL, ?, ?, ?, ?, ?)');
  for (let count = 0; count < sizes.event; count++)
    addEvent.run(faker.lorem.sentence(3), faker.location.city(), between(now, now + year));
  for (const emails = new Set(); emails.size < sizes.user;) {
    const email = faker.internet.email().toLowerCase();
    if (emails.size < emails.add(email).size)
      addUser.run(email, faker.person.firstName(), faker.person.lastName(), '["ROLE_USER"]');
  }
  for (let count = 0; count < sizes.ticket; count++)
    addTicket.run(
      upTo(sizes.event),
      upTo(sizes.user),
      faker.string.uuid(),
      upTo(4),
      between(now - year, now),
    );
  db.exec('COMMIT').close();
}

const REPORT_MEMORY = `data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))`;

function measure(args, path, sizes) {
  rmSync(path, { force: true });
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ['--import', REPORT_MEMORY, ...args], {
    encoding: 'utf8',
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(stderr);
  const db = new Database(path);
  for (const [table, size] of Object.entries(sizes)) {
    const count = db.prepare(`SELECT count(*) FROM ${table}`).pluck().get();
    if (count !== size) throw new Error(`${table} has ${count} rows, not ${size}`);
  }
  db.close();
  return { seconds, megabytes: Number(stderr) / 1024 };
}

function compare(folder, rounds) {
  const [path, schema] = [join(folder, 'bench.db'), join(folder, 'schema.sql')];
  const command = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
  writeFileSync(schema, SCHEMA);
  const indenture = (scale) => {
    const file = join(folder, 'fixtures.yaml');
    writeFileSync(file, fixturesFor(sizesAt(scale)));
    return measure([command, 'seed', file, '--schema', schema, '--db', path], path, sizesAt(scale));
  };
  const contenders = {
    'by hand, 80,048 rows': () =>
      measure([fileURLToPath(import.meta.url), '--by-hand', path], path, sizesAt(1)),
    'indenture, 80,048 rows': () => indenture(1),
    'indenture, 800,480 rows': () => indenture(10),
  };
  const runs = Array.from({ length: rounds }, () => Object.values(contenders).map((run) => run()));
  const [byHand, small, large] = Object.keys(contenders).map((name, index) => {
    const seconds = runs.map((round) => round[index].seconds).sort((a, b) => a - b)[Math.floor(rounds / 2)];
    const megabytes = Math.max(...runs.map((round) => round[index].megabytes));
    console.log(
      `${name.padEnd(24)} ${seconds.toFixed(2).padStart(6)} s ${megabytes.toFixed(0).padStart(5)} MB`,
    );
    return seconds;
  });
  console.log(`indenture / by hand: ${(small / byHand).toFixed(2)} (target: at most 3, in under 500 MB)`);
  console.log(`ten times the rows:  ${(large / small).toFixed(2)} (target: at most 12)`);
}

if (process.argv[2] === '--by-hand') {
  await seedByHand(process.argv[3], sizesAt(1));
} else {
  const folder = mkdtempSync(join(tmpdir(), 'indenture-bench-'));
  try {
    compare(folder, Number(process.argv[2] ?? 3));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
