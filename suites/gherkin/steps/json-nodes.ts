import { UserError } from '../../../core/errors.js';
import { isJsonObject, numberFrom, textOf, type Json } from '../../../core/json.js';
import { valueAt } from '../../../core/path.js';
import { kindOf, NO_MISMATCHES, type Mismatches } from '../../../matchers/mismatch.js';
import { numericOf } from '../../../matchers/numbers.js';
import { differences } from '../../../matchers/pattern/literal.js';
import { jsonOf } from '../../../matchers/response-body.js';
import type { Definition } from '../definition.js';
import { atNode, nodePath, onJson, readsAs, type NodeTest } from '../json-node.js';
import type { Argument } from '../phrase.js';
import { fillStepText } from '../step-text.js';
import { compileTextTest, type Relation } from '../text-tests.js';

const NO_ARGUMENT: Argument = { text: '', isBare: false };

/** A step about one node. `test` gets the argument after the node's, if there is one. */
function nodeStep(
  wish: string,
  test: (argument: Argument) => NodeTest,
  ...otherPhrases: string[]
): Definition {
  return {
    phrases: [`the JSON node :node should ${wish}`, ...otherPhrases],
    compile: (step, node) => onJson(atNode(node, test(step.arguments[1] ?? NO_ARGUMENT))),
  };
}

/** The same for a table of nodes and values. */
function tableStep(wish: string, test: (argument: Argument) => NodeTest): Definition {
  return {
    phrases: [`the JSON nodes should ${wish}:`],
    takes: 'a table',
    compile: ({ table = [] }) => {
      if (table[0]?.length !== 2) throw new UserError('the table needs two columns: a node and a value');
      const tests = table.map(([node = '', text = '']) => atNode(node, test({ text, isBare: true })));
      return onJson((body, variables) => tests.flatMap((one) => one(body, variables)));
    },
  };
}

function wanting(what: string, holds: (value: Json) => boolean): () => NodeTest {
  return () => (actual) =>
    holds(actual)
      ? NO_MISMATCHES
      : [{ path: [], message: `expected ${what}, got ${kindOf(actual)}`, actual }];
}

function equalTo({ text: written, isBare }: Argument): NodeTest {
  return (actual, variables) => {
    const text = fillStepText(written, variables);
    return readsAs(actual, { text, isBare })
      ? NO_MISMATCHES
      : [{ path: [], message: 'the value is different', expected: text, actual }];
  };
}

function asText(relation: Relation, isNegated: boolean): (argument: Argument) => NodeTest {
  return ({ text }) => {
    const test = compileTextTest(relation, isNegated, text);
    return (actual, variables) =>
      actual === null || Array.isArray(actual) || isJsonObject(actual)
        ? [{ path: [], message: `expected text, got ${kindOf(actual)}`, actual }]
        : test(textOf(actual), variables);
  };
}

function withNumber(test: (expected: Json, actual: Json) => Mismatches): (argument: Argument) => NodeTest {
  const read = (text: string): Json => {
    if (numericOf(text) === undefined) throw new UserError(`\`${text}\` is not a number`);
    return numberFrom(text);
  };
  return ({ text }) => {
    read(fillStepText(text, () => 0));
    return (actual, variables) => test(read(fillStepText(text, variables)), actual);
  };
}

function countMismatches(expected: Json, value: Json): Mismatches {
  if (!Array.isArray(value) && !isJsonObject(value)) {
    return [{ path: [], message: `expected a list or an object, got ${kindOf(value)}`, actual: value }];
  }
  const actual = Object.keys(value).length;
  return actual === Number(expected)
    ? NO_MISMATCHES
    : [{ path: [], message: 'the number of elements is different', expected, actual }];
}

const keysInOrder: NodeTest = (value) => {
  if (Array.isArray(value)) return NO_MISMATCHES;
  if (!isJsonObject(value))
    return [{ path: [], message: `expected an object, got ${kindOf(value)}`, actual: value }];
  const actual = Object.keys(value);
  const expected = actual.toSorted((a, b) => Number(a) - Number(b) || (a < b ? -1 : 1));
  return expected.every((key, index) => key === actual[index])
    ? NO_MISMATCHES
    : [{ path: [], message: 'the keys are not sorted', expected, actual }];
};

export const NODE_STEPS: Definition[] = [
  nodeStep('exist', () => () => NO_MISMATCHES, 'the :node property should exist'),
  {
    phrases: ['the JSON node :node should not exist', 'the :node property should not exist'],
    compile: (_step, node) => {
      const path = nodePath(node);
      return onJson((body) => {
        const actual = valueAt(body, path);
        return actual === undefined ? NO_MISMATCHES : [{ path, message: 'the node is not expected', actual }];
      });
    },
  },
  nodeStep('be equal to :value', equalTo, 'the :node property should equal :value'),
  nodeStep(
    'be equal to the string :text',
    ({ text }) =>
      (actual, variables) =>
        differences(fillStepText(text, variables), actual),
  ),
  nodeStep('be equal to the number :number', withNumber(differences)),
  nodeStep('have :count element(s)', withNumber(countMismatches)),
  ...[null, true, false].map((expected) =>
    nodeStep(`be ${String(expected)}`, () => (actual) => differences(expected, actual)),
  ),
  nodeStep(
    'not be null',
    wanting('a value', (value) => value !== null),
  ),
  nodeStep(
    'be a number',
    wanting('a number', (value) => numericOf(value) !== undefined),
  ),
  nodeStep(
    'be an empty array',
    wanting('an empty list', (value) => Array.isArray(value) && value.length === 0),
  ),
  nodeStep(
    'not be an empty string',
    wanting('a value', (value) => value !== '' && value !== null),
  ),
  nodeStep('be sorted', () => keysInOrder),
  { phrases: ['the JSON should be sorted'], compile: () => onJson(keysInOrder) },
  ...(['contain', 'match'] as const).flatMap((relation) =>
    [false, true].map((isNegated) =>
      nodeStep(`${isNegated ? 'not ' : ''}${relation} :text`, asText(relation, isNegated)),
    ),
  ),
  tableStep('be equal to', equalTo),
  tableStep('contain', asText('contain', false)),
  tableStep('not contain', asText('contain', true)),
  {
    phrases: ['I remember the JSON node :node as :name'],
    compile: (_step, node, name) => {
      const exists = onJson(atNode(node, () => NO_MISMATCHES));
      return (scenario) => {
        const value = valueAt(jsonOf(scenario.last.response), nodePath(node));
        if (value === undefined) return exists(scenario);
        scenario.context.captures.set(name, value);
      };
    },
  },
];
