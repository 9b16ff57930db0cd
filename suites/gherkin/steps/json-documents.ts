import { UserError } from '../../../core/errors.js';
import { parseJson, tryParseJson, type Json } from '../../../core/json.js';
import type { Variables } from '../../../core/template.js';
import { compileExpectation, type CompileContext } from '../../../matchers/expectation.js';
import { kindOf, NO_MISMATCHES, type Mismatches } from '../../../matchers/mismatch.js';
import { compileJsonPattern } from '../../../matchers/pattern/compile.js';
import { DocStringMistake, type Definition, type WrittenStep } from '../definition.js';
import { atNode, documentDifferences, onJson, type NodeTest } from '../json-node.js';
import { fillJsonText, IN_FEATURE, placeholderNames } from '../step-text.js';

/** The doc string as data: nothing in it is a pattern. */
function documentOf(text: string): (variables: Variables) => Json {
  const value = tryParseJson(fillJsonText(text, () => null));
  if (value === undefined) {
    const fix = text.includes('@')
      ? 'for patterns such as @integer@, write "the JSON should match pattern:"'
      : undefined;
    throw new UserError('the doc string is not valid JSON', { fix });
  }
  return placeholderNames(text).length === 0
    ? () => value
    : (variables) => parseJson(fillJsonText(text, variables));
}

function documentStep(phrases: string[], compare: (expected: Json, actual: Json) => Mismatches): Definition {
  return {
    phrases,
    takes: 'a doc string',
    compile: ({ docString = '' }, node = '') => {
      const expected = documentOf(docString);
      return onJson(atNode(node, (actual, variables) => compare(expected(variables), actual)));
    },
  };
}

function holdsItem(expected: Json, actual: Json): Mismatches {
  if (!Array.isArray(actual))
    return [{ path: [], message: `expected a list, got ${kindOf(actual)}`, actual }];
  const isThere = actual.some((item) => documentDifferences(expected, item).length === 0);
  return isThere
    ? NO_MISMATCHES
    : [{ path: [], message: 'no item is equal to the expected one', expected, actual }];
}

function patternOf({ docString = '', project }: WrittenStep): NodeTest {
  const pattern = compileJsonPattern(docString, {
    ...IN_FEATURE,
    vocabulary: project.vocabulary,
    report: ({ message, offset = 0, fix }) => {
      throw new DocStringMistake(message, offset, fix);
    },
  });
  return (value, variables) => pattern.match(value, variables);
}

/** One name a line, or a cell. */
function namesOf({ docString = '', table }: WrittenStep): string[] {
  const names = (table?.flat() ?? docString.split('\n')).map((name) => name.trim()).filter(Boolean);
  if (names.length === 0)
    throw new UserError('this step needs the names of the properties, in a doc string or a table');
  return names;
}

const WITHOUT_FILES: CompileContext = {
  report: ({ message, fix }) => {
    throw new UserError(message, { fix });
  },
  readFile: () => undefined,
};

export const DOCUMENT_STEPS: Definition[] = [
  documentStep(
    ['the JSON should be equal to:', 'the JSON node :node should be equal to:'],
    documentDifferences,
  ),
  documentStep(['the JSON should be a superset of:'], (expected, actual) =>
    documentDifferences(expected, actual, true),
  ),
  documentStep(['the JSON node :node should contain:'], holdsItem),
  {
    phrases: ['the JSON should match pattern:', 'the JSON node :node should match pattern:'],
    takes: 'a doc string',
    compile: (step, node = '') => onJson(atNode(node, patternOf(step))),
  },
  {
    phrases: ['only the following properties should exist:'],
    takes: 'anything',
    compile: async (step) => {
      const expectation = await compileExpectation({ keys: namesOf(step) }, WITHOUT_FILES);
      return (scenario) =>
        scenario.check((exchange) =>
          expectation.judge(exchange, scenario.variables).flatMap(({ failures }) => failures),
        );
    },
  },
  {
    phrases: ['the following properties should exist:'],
    takes: 'anything',
    compile: (step) => {
      const tests = namesOf(step).map((name) => atNode(name, () => NO_MISMATCHES));
      return onJson((body, variables) => tests.flatMap((test) => test(body, variables)));
    },
  },
];
