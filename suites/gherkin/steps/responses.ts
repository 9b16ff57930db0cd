import { UserError } from '../../../core/errors.js';
import { headerOf, type HttpResponse } from '../../../core/exchange.js';
import type { Variables } from '../../../core/template.js';
import { readXml } from '../../../matchers/formats/xml.js';
import { NO_MISMATCHES, under, type Mismatches } from '../../../matchers/mismatch.js';
import { describeHtmlPage, jsonOf, unreadableBody, visibleText } from '../../../matchers/response-body.js';
import { checking, type Action, type Definition } from '../definition.js';
import { fillStepText } from '../step-text.js';
import { compileTextTest, withNegation, type Relation, type TextTest } from '../text-tests.js';

const STATUS_STEPS = withNegation(
  'the response status code should be :code',
  (phrase, isNegated): Definition => ({
    phrases: [phrase],
    compile: (_step, code) => {
      if (!/^[1-5]\d\d$/.test(code)) throw new UserError('a status is a number such as 200');
      const check = checking('status', (response) => {
        if ((response.status === Number(code)) !== isNegated) return NO_MISMATCHES;
        const [expected, page] = [isNegated ? `not ${code}` : code, describeHtmlPage(response)];
        const message = `expected status ${expected}, got ${response.status}${page === undefined ? '' : ` with ${page}`}`;
        return [{ path: [], message, expected, isPattern: true, actual: response.status }];
      });
      return (scenario) => {
        if (!isNegated) scenario.markStatusChecked();
        return check(scenario);
      };
    },
  }),
);

/** Also a negated step needs the header: without it there is nothing to compare. */
function onHeader(name: string, test: TextTest): Action {
  return checking('headers', ({ headers }, variables) => {
    const value = headerOf(headers, name)?.replaceAll('\n', ', ');
    return under(
      [name.toLowerCase()],
      value === undefined ? [{ path: [], message: 'the header is missing' }] : test(value, variables),
    );
  });
}

const HEADER_STEPS: Definition[] = [
  ...(['be equal to', 'contain', 'match'] as const).flatMap((relation) =>
    withNegation(`the header :name should ${relation} :value`, (phrase, isNegated): Definition => ({
      phrases: [phrase],
      compile: (_step, name, value) => onHeader(name, compileTextTest(relation, isNegated, value)),
    })),
  ),
  {
    phrases: ['the header :name should exist'],
    compile: (_step, name) => onHeader(name, () => NO_MISMATCHES),
  },
  {
    phrases: ['the header :name should not exist'],
    compile: (_step, name) =>
      checking('headers', ({ headers }) => {
        const actual = headerOf(headers, name);
        return actual === undefined
          ? NO_MISMATCHES
          : [{ path: [name.toLowerCase()], message: 'the header is not expected', actual }];
      }),
  },
  {
    phrases: ['the response should be encoded in :charset'],
    compile: (_step, charset) =>
      onHeader('content-type', (actual) => {
        const declared = /charset\s*=\s*"?([\w.:-]+)/i.exec(actual)?.[1]?.toLowerCase();
        return declared === charset.toLowerCase()
          ? NO_MISMATCHES
          : [{ path: [], message: 'the charset is different', expected: charset, actual }];
      }),
  },
  {
    phrases: ['the response should expire in the future'],
    compile: () =>
      checking('headers', ({ headers: { expires: actual, date } }) => {
        const isLater = Date.parse(actual ?? '') > (date === undefined ? Date.now() : Date.parse(date));
        return isLater
          ? NO_MISMATCHES
          : [{ path: ['expires'], message: "expected a time after the response's date", actual }];
      }),
  },
];

function onText(test: (text: string, variables: Variables) => Mismatches): Action {
  return checking('body', (response, variables) => {
    if (response.body.partial) return [unreadableBody(response, 'text')];
    const page = describeHtmlPage(response);
    const mismatches = test(response.body.text, variables);
    return page === undefined ? mismatches : mismatches.map((mismatch) => ({ ...mismatch, actual: page }));
  });
}

function textSteps(phrase: string, relation: Relation, read: (text: string) => string): Definition[] {
  return withNegation(phrase, (wording, isNegated) => ({
    phrases: [wording],
    compile: (_step, expected) => {
      const test = compileTextTest(relation, isNegated, expected);
      return onText((text, variables) => test(read(text), variables));
    },
  }));
}

function xmlMismatches(response: HttpResponse): Mismatches {
  const xml = readXml(response.body.text);
  return 'value' in xml ? NO_MISMATCHES : [unreadableBody(response, 'XML', xml.problem)];
}

const BODY_STEPS: Definition[] = [
  ...textSteps('the response should contain :text', 'contain', (text) => text),
  ...textSteps('I should see :text', 'contain', visibleText),
  ...textSteps('I should see text matching :pattern', 'match', visibleText),
  {
    phrases: ['the response should be equal to:'],
    takes: 'a doc string',
    compile: ({ docString = '' }) =>
      onText((actual, variables) => {
        const expected = fillStepText(docString, variables);
        const isSame = [expected, expected.replaceAll('\\"', '"')].some(
          (text) => text.trim() === actual.trim(),
        );
        return isSame ? NO_MISMATCHES : [{ path: [], message: 'the text is different', expected, actual }];
      }),
  },
  {
    phrases: ['the response should be empty'],
    compile: () =>
      onText((actual) =>
        actual === '' ? NO_MISMATCHES : [{ path: [], message: 'the body is not empty', actual }],
      ),
  },
  {
    phrases: ['the response should be in JSON'],
    compile: () =>
      checking('body', (response) =>
        jsonOf(response) === undefined ? [unreadableBody(response, 'JSON')] : NO_MISMATCHES,
      ),
  },
  {
    phrases: ['the response should not be in JSON'],
    compile: () =>
      checking('body', (response) =>
        jsonOf(response) === undefined ? NO_MISMATCHES : [{ path: [], message: 'the body is JSON' }],
      ),
  },
  { phrases: ['the response should be in XML'], compile: () => checking('body', xmlMismatches) },
];

/** Every exchange is in the report, with its secrets masked, so these have nothing left to do. */
const DEBUGGING_STEP: Definition = {
  phrases: [
    'print last response',
    'print last JSON response',
    'print last response headers',
    'print the corresponding curl command',
  ],
  compile: () => () => undefined,
};

export const RESPONSE_STEPS = [...STATUS_STEPS, ...HEADER_STEPS, ...BODY_STEPS, DEBUGGING_STEP];
