import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { stringify } from 'yaml';
import { createProject } from '../support/project.js';

/** Answers GET /NAME with what the export NAME of src/logic.mjs gives. It lies outside `src`, so it has no mutants. */
const SERVER = `
  import { appendFileSync } from 'node:fs';
  import { createServer } from 'node:http';
  import * as logic from './src/logic.mjs';
  if (process.env.STARTS) appendFileSync(process.env.STARTS, process.pid + '\\n');
  createServer(async (request, response) => {
    const send = (value) => response.setHeader('content-type', 'application/json').end(JSON.stringify({ value }));
    const handler = logic[request.url.slice(1)];
    if (handler.length > 0) handler(send, request);
    else send(await handler());
  }).listen(process.env.PORT, '127.0.0.1');
`;

export const expecting = (name, value, more = {}) => ({
  name,
  request: `GET /${name}`,
  expect: { json: { value } },
  ...more,
});

/** A project whose API is `logic`, with one YAML suite of `tests`. */
export function sourceProject(logic, tests, { files = {}, app = {}, ...config } = {}) {
  const project = createProject({
    'indenture.yaml': stringify({
      app: { start: 'node server.mjs', ...app },
      mutate: { source: ['src'] },
      ...config,
    }),
    'server.mjs': SERVER,
    'src/logic.mjs': logic,
    ...(tests && { 'suites/logic.yaml': stringify({ suite: 'Logic', tests }) }),
    ...files,
  });
  const report = (name = 'reports/mutation.json') => JSON.parse(project.read(name));
  const mutants = (name) => Object.values(report(name).files).flatMap((file) => file.mutants);
  const startsFile = project.path('../starts.log');
  const env = { STARTS: startsFile };
  return {
    ...project,
    env,
    report,
    mutants,
    starts: () => project.read('../starts.log').trim().split('\n'),
    /** Each mutant as "line replacement", with its status. */
    verdicts: (name) =>
      Object.fromEntries(
        mutants(name).map(({ location, replacement, status }) => [
          `${location.start.line} ${replacement}`,
          status,
        ]),
      ),
    async mutate(args = [], code = 0) {
      const outcome = await project.run(['mutate', '--source', ...args], { env });
      expect(outcome.code, outcome.output).toBe(code);
      expectNothingLeft(project);
      return outcome.output;
    },
  };
}

export function expectNothingLeft({ temp }) {
  // tsx keeps a cache of the user's own modules.
  expect(readdirSync(temp).filter((name) => !name.startsWith('tsx-'))).toEqual([]);
  if (process.platform !== 'linux') return;
  const environmentOf = (pid) => {
    try {
      return readFileSync(`/proc/${pid}/environ`, 'utf8');
    } catch {
      return '';
    }
  };
  const pids = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
  expect(pids.filter((pid) => environmentOf(pid).includes(`TMPDIR=${temp}/indenture-`))).toEqual([]);
}
