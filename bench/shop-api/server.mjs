// A small API for the benchmark of source mutants. Each file in src is a shop, served under its name.
import { readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import Database from 'better-sqlite3';

const db = new Database(process.env.DATABASE_PATH);
const shops = new Map();
for (const file of readdirSync('src')) shops.set(file.replace('.mjs', ''), await import(`./src/${file}`));

const server = createServer(async (request, response) => {
  const send = (status, body) =>
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  try {
    const [, shop, action, id] = request.url.split('/');
    const input = request.method === 'POST' ? await json(request) : id;
    const [status, body] = shops.get(shop)[action](db, input);
    send(status, body);
  } catch {
    send(500, {});
  }
}).listen(process.env.PORT, '127.0.0.1', () => process.send?.(server.address().port));
