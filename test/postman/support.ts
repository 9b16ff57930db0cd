import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { onTestFinished } from 'vitest';

const script = (listen, exec) => (exec === undefined ? [] : { listen, script: { exec: exec.split('\n') } });

/** A request item. `line` is a method and a URL; a URL that starts with a slash is on {{baseUrl}}. */
export function request(name, line, { test, before, json, ...more } = {}) {
  const [method, url] = line.split(' ');
  const body = json && {
    header: [{ key: 'Content-Type', value: 'application/json' }],
    body: { mode: 'raw', raw: JSON.stringify(json) },
  };
  return {
    name,
    event: [script('prerequest', before), script('test', test)].flat(),
    request: { method, url: url.replace(/^\//, '{{baseUrl}}/'), ...body, ...more },
  };
}

export const hasStatus = (status) => `pm.test('is ${status}', () => pm.response.to.have.status(${status}));`;
export const equals = (expression, value) =>
  `pm.test('equals', () => pm.expect(${expression}).to.eql(${JSON.stringify(value)}));`;

export function collection(item, { name = 'Notes', ...more } = {}) {
  const schema = 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json';
  return JSON.stringify({ info: { name, schema }, item, ...more }, null, 2);
}

export const environment = (...values) => JSON.stringify({ name: 'Test', values });

/** A server for the length of the test. It echoes, unless `answer` says that it has dealt with the request. */
export async function startServer(answer = () => false, tls = undefined) {
  const received = [];
  const listener = async (incoming, response) => {
    const { method, url, headers } = incoming;
    const echo = { method, url, headers, text: Buffer.concat(await incoming.toArray()).toString() };
    received.push(echo);
    if (answer(echo, response)) return;
    const status = Number(/^\/status\/(\d+)/.exec(url)?.[1] ?? 200);
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(echo));
  };
  const server = tls ? createSecureServer(tls, listener) : createServer(listener);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(close);
  return { url: `http${tls ? 's' : ''}://127.0.0.1:${server.address().port}`, received, close };
}

export const outcomes = (project) => project.results().tests.map(({ name, status }) => `${name}: ${status}`);
export const messages = (project) =>
  project.results().tests.flatMap(({ failures }) => failures.map(({ message }) => message));
