// A small API on SQLite for the tests to run against, with a route for each way that an API can behave.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { appendFileSync, renameSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import Database from 'better-sqlite3';

const { PORT, DATABASE_PATH = ':memory:', JOURNAL = 'delete', AT_START, HOST = '127.0.0.1' } = process.env;
const db = new Database(DATABASE_PATH);
db.pragma(`journal_mode = ${JOURNAL}`);
if (AT_START) db.exec(AT_START);

/** Tests read this file to see what happened, and in which process. */
const trace = (event) => appendFileSync('trace.log', `${event}\n`);
let writesLate = false;
const listeners = new Set();
const show = (note) => ({ '@id': `/notes/${note.id}`, id: note.id, title: note.title });

const routes = {
  'GET /health': () => [200, {}],
  'GET /notes': ({ url }) => {
    if (writesLate) db.exec("INSERT INTO note (title) VALUES ('late')");
    writesLate = false;
    const page = Number(url.searchParams.get('page') ?? 1);
    const all = db.prepare('SELECT * FROM note').all().map(show);
    const view = page * 2 < all.length ? { 'hydra:view': { 'hydra:next': `/notes?page=${page + 1}` } } : {};
    const members = all.slice(page * 2 - 2, page * 2);
    return [
      200,
      { '@type': 'hydra:Collection', 'hydra:totalItems': all.length, 'hydra:member': members, ...view },
    ];
  },
  'GET /notes/:id': ({ id }) => {
    const note = db.prepare('SELECT * FROM note WHERE id = ?').get(id);
    return note ? [200, show(note)] : [404, { detail: 'Not Found' }];
  },
  'POST /notes': ({ json }) => {
    if (!json().title)
      return [422, { violations: [{ propertyPath: 'title', message: 'This value should not be blank.' }] }];
    const note = show(db.prepare('INSERT INTO note (title) VALUES (?) RETURNING *').get(json().title));
    for (const listener of listeners) listener.write(`event: created\ndata: ${JSON.stringify(note)}\n\n`);
    return [201, note, { location: note['@id'] }];
  },
  'DELETE /notes/:id': ({ id }) => (db.prepare('DELETE FROM note WHERE id = ?').run(id), [204]),
  'POST /later': () => (setTimeout(() => db.exec("INSERT INTO note (title) VALUES ('late')"), 150), [202]),
  'GET /stream': ({ response }) => {
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write('id: 1\ndata: hello\n\n');
    listeners.add(response);
  },

  'POST /login': ({ json }) => {
    trace('login');
    if (json().password !== 'correct-horse') return [401, { message: 'Invalid credentials.' }];
    if (json().stores) db.exec("INSERT INTO note (title) VALUES ('session')");
    return [
      200,
      { data: { ticket: `key-${json().user}-${randomUUID()}` } },
      { 'set-cookie': `sid=${json().user}-9f8e7d6c; Path=/` },
    ];
  },
  'GET /redirect': ({ url }) => [
    302,
    undefined,
    { location: url.searchParams.get('to') ?? '/redirect', 'set-cookie': 'seen=yes' },
  ],
  'POST /redirect': () => [303, undefined, { location: '/echo' }],
  'POST /mirror': ({ text, request }) => [
    200,
    Buffer.from(text),
    { 'content-type': request.headers['content-type'] },
  ],
  'GET /encoded': ({ url }) => {
    const encoding = url.searchParams.get('as');
    const compress =
      { gzip: gzipSync, br: brotliCompressSync, deflate: deflateSync }[encoding] ?? ((bytes) => bytes);
    const headers = {
      'content-encoding': encoding,
      'content-type': 'application/json; charset=windows-1255',
    };
    return [200, compress(Buffer.from('{"city":"\xe7\xe9\xf4\xe4"}', 'latin1')), headers];
  },

  'GET /error': () => {
    console.error('Uncaught PDOException in Kernel.php');
    return [
      500,
      Buffer.from(`<!DOCTYPE html><title>No such table (500)</title>${'<p>trace</p>\n'.repeat(999)}`),
      { 'content-type': 'text/html' },
    ];
  },
  'GET /crash': () => {
    console.error('fatal: out of cheese');
    process.exit(3);
  },
  'GET /endless': ({ response }) => {
    const pour = () => response.write(Buffer.alloc(2 ** 20, 'x'), (error) => error || pour());
    response.writeHead(200);
    pour();
  },
  'GET /drip': ({ response }) => void response.writeHead(200).write('{'),
  'GET /flood': () => {
    for (let count = 0; count < 2000; count += 1) console.log('noise '.repeat(5000));
    return [200, {}];
  },
  'GET /stubborn': () => (process.on('SIGTERM', () => {}), [200, {}]),
  'POST /during-the-next-read': () => ((writesLate = true), [202]),
  'POST /after-the-next-reset': ({ response }) => {
    db.exec("INSERT INTO note (title) VALUES ('early'); PRAGMA busy_timeout = 0");
    response.end(() => {
      // It does not sleep on a lock, so as to write the moment that the reset lets go.
      for (let changes = 0; changes === 0;) {
        try {
          if (db.prepare('SELECT * FROM note').all().length === 3)
            ({ changes } = db.prepare("INSERT INTO note (title) VALUES ('late')").run());
        } catch (error) {
          if (!error.code.startsWith('SQLITE_BUSY')) throw error;
        }
      }
      db.pragma('busy_timeout = 5000');
    });
  },
  'POST /replace-file': () => {
    writeFileSync(`${DATABASE_PATH}.new`, '');
    renameSync(`${DATABASE_PATH}.new`, DATABASE_PATH);
    return [200, {}];
  },
  'GET /hang': () => trace('hanging'),
  'GET /reset': ({ request }) => void request.socket.resetAndDestroy(),
  'GET /half': ({ response }) =>
    void response.writeHead(200, { 'content-length': 99 }).write('{"a":', () => response.destroy()),
  'GET /lock': ({ url }) => {
    db.exec("INSERT INTO note (title) VALUES ('before the lock')");
    db.exec(url.searchParams.has('read') ? 'BEGIN; SELECT * FROM note' : 'BEGIN IMMEDIATE');
    if (url.searchParams.has('ms')) setTimeout(() => db.exec('COMMIT'), Number(url.searchParams.get('ms')));
    return [200, {}];
  },
  'GET /children': () => {
    const stubborn = ['-e', 'process.on("SIGTERM", () => {}); setInterval(() => {}, 1000)'];
    for (const detached of [false, true])
      trace(`child ${spawn(process.execPath, stubborn, { detached, stdio: 'ignore' }).pid}`);
    return [200, {}];
  },
  'GET /version': () => [200, { version: db.pragma('data_version', { simple: true }) }],
  'GET /env': ({ url }) => [
    200,
    Object.fromEntries(url.searchParams.getAll('name').map((name) => [name, process.env[name]])),
  ],
};

const echo = ({ request, url, text }) => [
  200,
  {
    method: request.method,
    url: request.url,
    query: [...url.searchParams],
    headers: request.headers,
    text,
    data: {},
  },
];

createServer(async (request, response) => {
  const text = Buffer.concat(await request.toArray()).toString();
  const url = new URL(request.url, 'http://localhost');
  const [, id] = /^\/notes\/(.+)$/.exec(url.pathname) ?? [];
  const route =
    routes[`${request.method} ${id ? '/notes/:id' : url.pathname}`] ??
    (url.pathname.includes('/echo') ? echo : () => [404, {}]);
  const [status, body, headers] =
    route({ request, response, url, id, text, json: () => JSON.parse(text) }) ?? [];
  if (!status) return;
  response.writeHead(status, { ...(body && { 'content-type': 'application/json' }), ...headers });
  response.end(Buffer.isBuffer(body) ? body : JSON.stringify(body));
}).listen(PORT, HOST, () => trace(`started ${process.pid}`));
