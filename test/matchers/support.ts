import { textBody } from '../../core/exchange.js';
import { UserError } from '../../core/errors.js';
import { stringifyJson } from '../../core/json.js';
import { compileExpectation } from '../../matchers/expectation.js';

/** An exchange whose response has this body: text as it is, anything else as JSON. */
export function exchangeOf(
  body,
  { status = 200, headers = {}, url = 'http://app.test/events', ...request } = {},
) {
  const { durationMs = 5, method = 'GET', sent = {} } = request;
  return {
    request: { method, url, headers: {}, ...sent },
    response: {
      status,
      statusText: '',
      headers: { 'content-type': 'application/json', ...headers },
      body: textBody(typeof body === 'string' ? body : stringifyJson(body)),
    },
    durationMs,
  };
}

export const variablesOf = (values) => (name) => {
  if (!Object.hasOwn(values, name)) throw new UserError(`unknown name ${name}`);
  return values[name];
};

export async function compile(expected, { files = {}, ...context } = {}) {
  const mistakes = [];
  const expectation = await compileExpectation(expected, {
    ...context,
    report: (mistake) => mistakes.push(mistake),
    readFile(file) {
      if (!Object.hasOwn(files, file)) throw new UserError(`cannot read ${file}`);
      return { text: files[file], report: (mistake) => mistakes.push({ file, ...mistake }) };
    },
  });
  return { expectation, mistakes };
}

/** The failures of a sound expectation on one response. */
export async function failures(expected, body, { values = {}, files, isGraphql, ...response } = {}) {
  const { expectation, mistakes } = await compile(expected, { files, isGraphql });
  if (mistakes.length > 0) throw new Error(`unsound expectation: ${JSON.stringify(mistakes)}`);
  return expectation
    .judge(exchangeOf(body, response), variablesOf(values))
    .flatMap((verdict) => verdict.failures);
}

export const brief = ({ path, message }) => `${path}: ${message}`;

export const complaints = async (...args) => (await failures(...args)).map(brief);

export const mistakesIn = async (...args) => (await compile(...args)).mistakes;
