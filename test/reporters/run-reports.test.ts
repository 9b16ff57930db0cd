import { expect, it } from 'vitest';
import { createProject } from '../support/project.js';
import { everyOutput } from './samples.js';

const FILES = {
  'indenture.yaml': `
    name: Shop
    app: { start: node server.mjs }
    suites: [suite.yaml]
    report: { title: Release 2.4, client: Example Events }
  `,
  'server.mjs': `
    import { createServer } from 'node:http';
    createServer((request, response) => {
      response.writeHead(200, { 'content-type': 'application/json', 'set-cookie': 'sid=planted-cookie' });
      response.end(JSON.stringify({ token: 'planted-token', seats: 3, note: 'planted-password planted-cookie' }));
    }).listen(process.env.PORT, '127.0.0.1');
  `,
  'suite.yaml': `
    suite: Tickets
    tests:
      - name: logs in
        request: POST /login
        json: { password: planted-password }
        expect: { status: 200 }
      - name: sells a ticket
        request: GET /tickets/7
        expect:
          contains: { seats: 2, note: '', state: issued }
  `,
};

it('writes every report of a real run without its secrets, and renders the same from results.json', async () => {
  const project = createProject(FILES);
  const { code, output } = await project.run(['run', '--reporter', 'html,junit,sql']);
  expect(code).toBe(1);
  expect(everyOutput(project, output)).not.toContain('planted');
  const html = project.read('reports/report.html');
  for (const part of [
    'Release 2.4: 1 of 2 tests failed',
    'Example Events',
    '<mark>!   &quot;seats&quot;: 3,',
    '<mark>+   &quot;state&quot;',
  ])
    expect(html).toContain(part);

  const again = await project.run([
    'report',
    'reports/results.json',
    '--reporter',
    'html,junit,sql',
    '--out',
    'again',
  ]);
  expect(again.code).toBe(1);
  for (const file of ['report.html', 'junit.xml', 'results.sql'])
    expect(project.read(`again/${file}`), file).toBe(project.read(`reports/${file}`));
});

it('leaves no report of an earlier run when the app does not start', async () => {
  const project = createProject({ ...FILES, 'reports/docs.html': 'not of a run' });
  await project.run(['run', '--reporter', 'html,junit']);
  expect(project.exists('reports/junit.xml')).toBe(true);
  project.write({ 'server.mjs': 'process.exit(1)' });
  expect((await project.run(['run'])).code).toBe(2);
  expect(
    ['report.html', 'junit.xml', 'docs.html'].filter((file) => project.exists(`reports/${file}`)),
  ).toEqual(['docs.html']);
});
