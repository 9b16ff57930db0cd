import { UserError } from '../../core/errors.js';
import { textOf, type Json } from '../../core/json.js';
import { parsePath, valueAt, type Path } from '../../core/path.js';
import type { Variables } from '../../core/template.js';
import { under, type Mismatches } from '../../matchers/mismatch.js';
import { isNumber, isSameNumber, numericOf } from '../../matchers/numbers.js';
import { differences } from '../../matchers/pattern/literal.js';
import { jsonOf, unreadableBody } from '../../matchers/response-body.js';
import { checking, type Action } from './definition.js';
import type { Argument } from './phrase.js';

export type NodeTest = (value: Json, variables: Variables) => Mismatches;

/** Behatch's paths: `->` is a dot, and `root` is the top. `rootId` is a key like any other. */
export function nodePath(written: string): Path {
  const path = parsePath(written.replaceAll('->', '.').replace(/^root(\.|(?=\[)|$)/, ''));
  if (path) return path;
  throw new UserError(`\`${written}\` is not a path`, { fix: 'write it as in hydra:member[0].title' });
}

/** A check that fails on a body that is not JSON, whatever it is about. */
export function onJson(test: NodeTest): Action {
  return checking('body', (response, variables) => {
    const body = jsonOf(response);
    return body === undefined ? [unreadableBody(response, 'JSON')] : test(body, variables);
  });
}

/** A test of the whole body that fails where the node is missing, whatever it is about. */
export function atNode(written: string, test: NodeTest): NodeTest {
  const path = nodePath(written);
  return (body, variables) => {
    const value = valueAt(body, path);
    return under(
      path,
      value === undefined ? [{ path: [], message: 'the node is missing' }] : test(value, variables),
    );
  };
}

const DECIMAL = /^-?(0|[1-9]\d*)(\.\d+)?$/;
const isSameDecimal = (a: string, b: string): boolean =>
  DECIMAL.test(a) && DECIMAL.test(b) && isSameNumber(numericOf(a), numericOf(b));

/** PHP's `==` for a step's argument, without the cases in which a wrong value passes: `"false"` is not `true`, and `""` not `null`. */
export function readsAs(actual: Json, { text, isBare }: Argument): boolean {
  if (typeof actual === 'string') {
    // API Platform's features write a line break as \n.
    return (
      actual === text || actual === text.replaceAll('\\n', '\n') || (isBare && isSameDecimal(actual, text))
    );
  }
  if (isNumber(actual)) return isSameDecimal(textOf(actual), text) || textOf(actual) === text;
  if (typeof actual === 'boolean') return text === String(actual) || text === (actual ? '1' : '0');
  return actual === null && text === 'null';
}

/** Keys may come in any order, and `"422"` may stand for 422. A number that has turned into text is a difference. */
export function documentDifferences(expected: Json, actual: Json, isSubset = false): Mismatches {
  return differences(expected, actual, { open: isSubset }).filter(({ expected: wanted, actual: found }) => {
    if (wanted === undefined) return !isSubset;
    return !(typeof wanted === 'string' && isNumber(found) && isSameDecimal(wanted, textOf(found)));
  });
}
