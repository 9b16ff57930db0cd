// Response mutants judged a second on one worker, with the same checks in YAML, Pactum and Postman.
// Usage: node bench/response-mutants.mjs [yaml|pactum|postman]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadConfig } from '../dist/core/config.js';
import { Secrets } from '../dist/core/redaction/secrets.js';
import { assess } from '../dist/mutation/responses/assess.js';
import { openProject } from '../dist/suites/project.js';
import { chooseSuites } from '../dist/suites/run/choose-suites.js';

const RESOURCES = Array.from({ length: 20 }, (_, index) => `kind-${String.fromCharCode(97 + index)}`);

const item = (resource, id) => ({
  '@id': `/${resource}/${id}`,
  id,
  title: `Number ${id}`,
  price: 4500,
  isPublic: true,
  startsAt: '2030-05-01T09:00:00+00:00',
  tags: ['road', 'hills'],
  venue: { city: 'Split', zip: '21000' },
});
const server = createServer(({ url }, response) => {
  const [, resource, id] = url.split('/');
  const members = Array.from({ length: 10 }, (_, index) => item(resource, index + 1));
  const body = id
    ? item(resource, Number(id))
    : { '@type': 'hydra:Collection', 'hydra:totalItems': 48, 'hydra:member': members };
  response.writeHead(200, { 'content-type': 'application/ld+json' }).end(JSON.stringify(body));
});
await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));

const yaml = (resource) => `
  - name: lists ${resource}
    request: GET /${resource}
    expect: { status: 200, hydra: { totalItems: 48, count: 10, each: { title: '@string@', price: '@integer@' } } }
  - name: shows ${resource}
    request: GET /${resource}/1
    expect: { status: 200, contains: { id: 1, title: Number 1, venue: { city: Split } } }`;

const pactum = (resource) => `
test('lists ${resource}', ({ spec }) => spec().get('/${resource}').expectStatus(200)
  .expect('hydra', { totalItems: 48, count: 10, each: { title: '@string@', price: '@integer@' } }));
test('shows ${resource}', ({ spec }) => spec().get('/${resource}/1').expectStatus(200)
  .expectJsonLike({ id: 1, title: 'Number 1', venue: { city: 'Split' } }));`;

const request = (path, script) => ({
  name: path,
  request: { method: 'GET', url: `{{baseUrl}}/${path}` },
  event: [
    {
      listen: 'test',
      script: { exec: `pm.test('is 200', () => pm.response.to.have.status(200));${script}` },
    },
  ],
});
const postman = (resource) => [
  request(
    resource,
    `const json = pm.response.json();
    pm.test('has a page', () => {
      pm.expect(json['hydra:totalItems']).to.equal(48);
      pm.expect(json['hydra:member']).to.be.an('array').with.lengthOf(10);
    });
    pm.test('has members', () => pm.expect(json['hydra:member'].every(
      ({ title, price }) => typeof title === 'string' && Number.isInteger(price))).to.equal(true));`,
  ),
  request(
    `${resource}/1`,
    `pm.test('is the first', () =>
      pm.expect(pm.response.json()).to.nested.include({ id: 1, title: 'Number 1', 'venue.city': 'Split' }));`,
  ),
];

const FORMATS = {
  yaml: ['a.yaml', 2000, `tests:${RESOURCES.map(yaml).join('')}`],
  pactum: ['a.ts', 1000, RESOURCES.map(pactum).join('')],
  postman: [
    'a.postman_collection.json',
    200,
    JSON.stringify({ info: { name: 'a' }, item: RESOURCES.flatMap(postman) }),
  ],
};

const folder = mkdtempSync(join(tmpdir(), 'indenture-bench-'));
writeFileSync(join(folder, 'indenture.yaml'), `baseUrl: http://127.0.0.1:${server.address().port}`);
const config = loadConfig(join(folder, 'indenture.yaml'));
let firstRate;
for (const [name, [file, target, text]] of Object.entries(FORMATS)) {
  if (name !== (process.argv[2] ?? name)) continue;
  writeFileSync(join(folder, file), text);
  let [atStart, used] = [];
  const { mutants, judging } = await assess({
    config,
    suites: await chooseSuites(await openProject(config), [join(folder, file)], {}),
    seed: 1,
    now: new Date(),
    workers: 1,
    signal: new AbortController().signal,
    secrets: new Secrets(),
    progress: {
      activity: () => (atStart = process.cpuUsage()),
      advance: (done, total) => done === total && (used = process.cpuUsage(atStart)),
    },
  });
  const killed = mutants.filter(({ outcome }) => outcome.status === 'killed').length;
  const rate = Math.round((1000 * mutants.length) / judging.durationMs);
  firstRate ??= rate;
  console.log(
    `${name}: ${rate} mutants a second (target ${target}), ratio ${(rate / firstRate).toFixed(3)};`,
    `${killed} of ${mutants.length} killed, ${judging.liveRuns} live runs;`,
    // Pactum's own process is not in this.
    `${((used.user + used.system) / 1000 / mutants.length).toFixed(2)} ms of this process's CPU each`,
  );
}
server.close();
rmSync(folder, { recursive: true });
