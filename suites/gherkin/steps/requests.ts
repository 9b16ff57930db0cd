import { UserError } from '../../../core/errors.js';
import { readUserBytes } from '../../../core/source-file.js';
import { LiteralText, type Variables } from '../../../core/template.js';
import { mediaTypeOfFile } from '../../http/media-types.js';
import { identityNamed } from '../../stage/logins.js';
import type { PartPlan } from '../../steps/build-request.js';
import { parseRequestLine, type RequestLine } from '../../steps/request-line.js';
import type { Action, Definition, WrittenStep } from '../definition.js';
import type { Scenario, Sending } from '../scenario.js';
import { fillJsonText, fillStepText, looksLikeJson } from '../step-text.js';

export const REQUEST_STEPS: Definition[] = [
  {
    phrases: ['I am authenticated as :name'],
    compile: ({ project }, name) => {
      identityNamed(name, project.config);
      return (scenario) => void (scenario.identity = name);
    },
  },
  { phrases: ['I am not authenticated'], compile: () => (scenario) => void (scenario.identity = undefined) },
  {
    phrases: ['I add :name header equal to :value', 'I set the :name header to be :value'],
    compile: (_step, name, value) => (scenario) => {
      scenario.headers.push({ [name]: new LiteralText(fillStepText(value, scenario.variables)) });
    },
  },
  {
    phrases: ['I have the payload:'],
    takes: 'a doc string',
    compile:
      ({ docString }) =>
      (scenario) =>
        void (scenario.payload = docString),
  },
  {
    phrases: ['I send a(n) :method request to :url'],
    compile: (_step, method, url) => sending(lineOf(method, url), undefined),
  },
  {
    phrases: ['I send a(n) :method request to :url with body:'],
    takes: 'a doc string',
    compile: ({ docString }, method, url) => sending(lineOf(method, url), docString),
  },
  {
    phrases: ['I send a(n) :method request to :url with parameters:'],
    takes: 'a table',
    compile: (step, method, url) => {
      const line = lineOf(method, url);
      const parts = partsOf(step);
      return (scenario) =>
        sendOnce(scenario, { ...line, ...fieldsOf(parts, line.method, scenario.variables) });
    },
  },
  {
    phrases: ['I request :line'],
    takes: 'anything',
    compile: ({ docString, table }, line) => {
      if (table) throw new UserError('this step takes a doc string, not a table');
      return sending(parseRequestLine(line, 'GET'), docString);
    },
  },
  {
    phrases: ['I am on :url', 'I go to :url'],
    compile: (_step, url) => {
      const line = lineOf('GET', url);
      // As in Mink: like a browser, and without using up the added headers.
      return (scenario) => scenario.send({ ...line, followRedirects: true });
    },
  },
];

/** Mink takes a path without its first slash. */
function lineOf(method: string, url: string): RequestLine {
  return parseRequestLine(`${method} ${/^(\/|\{\{|https?:)/.test(url) ? url : `/${url}`}`);
}

function sending(line: RequestLine, docString: string | undefined): Action {
  return (scenario) => {
    const text = docString ?? scenario.payload;
    if (text === undefined) return sendOnce(scenario, line);
    const isJson = looksLikeJson(text);
    const body = new LiteralText((isJson ? fillJsonText : fillStepText)(text, scenario.variables));
    return sendOnce(scenario, { ...line, body, contentType: isJson ? 'application/json' : undefined });
  };
}

/** As in Behatch, what was added is for one request. */
async function sendOnce(scenario: Scenario, request: Sending): Promise<void> {
  await scenario.send(request);
  scenario.headers = [];
  scenario.payload = undefined;
}

type Part = { name: string; value: string } | Extract<PartPlan, { file: string }>;

function partsOf({ table: [heading = [], ...rows] = [], files }: WrittenStep): Part[] {
  const [keyAt, valueAt] = [heading.indexOf('key'), heading.indexOf('value')];
  if (keyAt === -1 || valueAt === -1) throw new UserError('the table needs the columns `key` and `value`');
  return rows.map((row) => {
    const [name = '', value = ''] = [row[keyAt], row[valueAt]];
    if (!value.startsWith('@')) return { name, value };
    const file = files.locate(value.slice(1));
    readUserBytes(file);
    return { name, file, contentType: mediaTypeOfFile(file) };
  });
}

function fieldsOf(
  parts: Part[],
  method: string,
  variables: Variables,
): Pick<Sending, 'query' | 'form' | 'multipart'> {
  const multipart = parts.map((part) =>
    'file' in part ? part : { ...part, value: new LiteralText(fillStepText(part.value, variables)) },
  );
  const fields = new Map<string, LiteralText[]>();
  for (const part of multipart) {
    if ('file' in part) return { multipart };
    fields.set(part.name, [...(fields.get(part.name) ?? []), part.value]);
  }
  return { [method === 'GET' || method === 'HEAD' ? 'query' : 'form']: Object.fromEntries(fields) };
}
