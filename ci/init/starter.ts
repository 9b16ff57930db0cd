/** The files of a tiny API that passes at once, for a folder that has none. */
export const STARTER_SERVER = `// A tiny API to try Indenture on. Put your own under \`app.start\` in indenture.yaml.
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { json } from 'node:stream/consumers';

// It borrows Indenture's SQLite driver, so that there is nothing more to install.
const require = createRequire(process.env.INDENTURE_PACKAGE ?? import.meta.resolve('indenture'));
const Database = require('better-sqlite3');

// Indenture gives each copy of the app a port and a seeded database.
const { PORT, DATABASE_PATH } = process.env;
const db = new Database(DATABASE_PATH);

function listNotes() {
  return [200, db.prepare('SELECT id, title FROM note ORDER BY id').all()];
}

function showNote(id) {
  const note = db.prepare('SELECT id, title FROM note WHERE id = ?').get(id);
  return note ? [200, note] : [404, { detail: 'Not Found' }];
}

function addNote(title) {
  if (typeof title !== 'string' || title.trim() === '') {
    return [422, { violations: [{ propertyPath: 'title', message: 'This value should not be blank.' }] }];
  }
  return [201, db.prepare('INSERT INTO note (title) VALUES (?) RETURNING id, title').get(title)];
}

async function answer(request) {
  const route = \`\${request.method} \${request.url.split('?')[0]}\`;
  if (route === 'GET /notes') return listNotes();
  if (route.startsWith('GET /notes/')) return showNote(route.slice('GET /notes/'.length));
  if (route === 'POST /notes') return addNote((await json(request))?.title);
  return [404, { detail: 'Not Found' }];
}

createServer(async (request, response) => {
  const [status, body] = await answer(request).catch((error) => [
    error instanceof SyntaxError ? 400 : 500,
    { detail: error.message },
  ]);
  response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));
}).listen(PORT, '127.0.0.1');
`;

export const STARTER_SCHEMA = `CREATE TABLE note (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  title TEXT NOT NULL
);
`;

export const STARTER_FIXTURES = `# Every test starts with these rows. The entity Note fills the table note.
App\\Entity\\Note:
  note_{1..3}:
    title: <sentence(3)>
`;

export const STARTER_SUITE = `suite: Notes
fixtures: fixtures/notes.yaml # without this line, all the fixtures that the config names
tests:
  - name: lists the notes
    request: GET /notes
    expect:
      status: 200
      json:
        - { id: 1, title: '{{fixtures.note_1.title}}' }
        - { id: 2, title: '{{fixtures.note_2.title}}' }
        - { id: 3, title: '{{fixtures.note_3.title}}' }

  - name: adds a note
    steps:
      - request: POST /notes
        json: { title: Buy milk }
        expect:
          status: 201
          json: { id: '@integer@', title: Buy milk }
        capture: { id: id }
      - request: GET /notes/{{id}}
        expect:
          status: 200
          json: { id: '{{id}}', title: Buy milk }

  - name: starts from the fixtures again
    request: GET /notes/4
    expect:
      status: 404
      json: { detail: Not Found }

  - name: refuses a blank title
    request: POST /notes
    json: { title: ' ' }
    expect:
      status: 422
      violations:
        title: This value should not be blank.
`;

export const STARTER_CONFIG = `name: Notes API

app:
  start: node server.mjs # gets PORT, DATABASE_PATH and DATABASE_URL

database:
  schema: schema.sql
fixtures: [fixtures/*.yaml]

suites: [suites/**/*]

mutate:
  source: [server.mjs]
`;
