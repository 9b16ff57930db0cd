import type { ErrorObject, ValidateFunction } from 'ajv';
import { isPlainObject, own, type Json } from '../../core/json.js';
import { formatPath, valueAt, type Path } from '../../core/path.js';
import { asList } from '../../core/shape.js';
import { kindOf, NO_MISMATCHES, type Mismatch, type Mismatches } from '../mismatch.js';
import { replaceExactNumbers } from '../plain-values.js';

const TYPE_NAMES = {
  string: 'text',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
};
const MAX_REASONS = 5;

/** Ajv knows only JavaScript's numbers. */
export const forAjv = (value: Json): unknown => replaceExactNumbers(value, Number);

/** Runs a compiled schema, and puts Ajv's errors in the terms of every other mismatch. */
export function schemaMismatches(validate: ValidateFunction, value: Json): Mismatches {
  try {
    if (validate(forAjv(value))) return NO_MISMATCHES;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return [
      { path: [], message: 'the schema refers to itself without end, or the value is nested too deeply' },
    ];
  }
  return mismatchesOf(validate.errors ?? [], value);
}

interface Finding {
  error: ErrorObject;
  mismatch: Mismatch;
}

export function mismatchesOf(errors: ErrorObject[], value: Json): Mismatches {
  const findings: Finding[] = [];
  for (const error of errors) {
    // `if` only repeats that its `then` or `else` failed.
    if (error.keyword === 'if') continue;
    const finding = { error, mismatch: mismatchOf(error, value) };
    const isChoice = ['anyOf', 'oneOf', 'contains'].includes(error.keyword);
    for (const kept of isChoice ? summarise(finding, takeInner(findings, error)) : [finding])
      findings.push(kept);
  }
  const distinct = new Map(
    findings.map(({ mismatch }) => [`${formatPath(mismatch.path)} ${mismatch.message}`, mismatch]),
  );
  return [...distinct.values()];
}

/** Ajv lists the errors of a choice's branches just before the choice's own. */
function takeInner(findings: Finding[], choice: ErrorObject): Finding[] {
  const isInner = ({ error }: Finding): boolean =>
    `${error.instancePath}/`.startsWith(`${choice.instancePath}/`) &&
    error.parentSchema !== choice.parentSchema;
  return findings.splice(findings.findLastIndex((finding) => !isInner(finding)) + 1);
}

/** What a branch that was never meant has against a value would mark places that are right. */
function summarise(choice: Finding, inner: Finding[]): Finding[] {
  const { error, mismatch } = choice;
  if (error.keyword === 'contains' || Array.isArray(error.params.passingSchemas)) return [choice];
  const isWrongType = (other: Finding): boolean =>
    other.error.keyword === 'type' && other.error.instancePath === error.instancePath;
  const wrongTypes = inner.filter(isWrongType);
  const others = inner.filter((other) => !isWrongType(other));
  if (others.length === 0 && wrongTypes.length > 0) {
    const type = wrongTypes.flatMap((other) => asList(other.error.params.type as string | string[]));
    const merged = { ...error, keyword: 'type', params: { type } };
    return [{ error: merged, mismatch: { ...mismatch, message: wrongType(type, mismatch.actual) } }];
  }
  if (others.length > 0 && wrongTypes.length === (error.schema as unknown[]).length - 1) return others;
  const reasons = others.slice(0, MAX_REASONS).map(({ mismatch: { path, message } }) => {
    const place = formatPath(path.slice(mismatch.path.length));
    return place === '' ? message : `${place}: ${message}`;
  });
  return [
    {
      error,
      mismatch: { ...mismatch, message: `${mismatch.message} (${[...new Set(reasons)].join('; ')})` },
    },
  ];
}

function wrongType(types: string[], actual: Json | undefined): string {
  const names = new Set(types.map((type) => own(TYPE_NAMES, type) ?? type));
  return `expected ${[...names].join(' or ')}, got ${kindOf(actual ?? null)}`;
}

function mismatchOf(
  { keyword, instancePath, params, message, schema, parentSchema }: ErrorObject,
  value: Json,
): Mismatch {
  const path = pathOfPointer(instancePath, value);
  const actual = valueAt(value, path);
  const extraKey: unknown = params.additionalProperty ?? params.unevaluatedProperty;
  if (typeof params.missingProperty === 'string')
    return { path: [...path, params.missingProperty], message: 'the key is required, but missing' };
  if (typeof extraKey === 'string')
    return {
      path: [...path, extraKey],
      message: 'the schema does not allow this key',
      actual: valueAt(actual, [extraKey]),
    };
  switch (keyword) {
    case 'type':
      return { path, message: wrongType(asList(params.type as string | string[]), actual), actual };
    case 'enum':
      return { path, message: 'expected one of the listed values', expected: schema as Json, actual };
    case 'const':
      return { path, message: 'expected another value', expected: schema as Json, actual };
    case 'format':
      return { path, message: `expected the format ${String(params.format)}`, actual };
    case 'anyOf':
    case 'oneOf':
      return {
        path,
        message: `the value fits ${Array.isArray(params.passingSchemas) ? 'more than one' : 'none'} of the schemas in ${keyword}`,
        actual,
      };
    case 'not':
      if (isPlainObject(parentSchema) && parentSchema.writeOnly === true)
        return { path, message: 'the key is write-only, and must not be in a response', actual };
  }
  const complaint =
    keyword === 'false schema' || keyword === 'not'
      ? 'is not allowed by the schema'
      : (message ?? 'is not valid');
  return { path, message: `the value ${complaint.replace('NOT', 'not')}`, actual };
}

export function stepsOfPointer(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

function pathOfPointer(pointer: string, document: Json): Path {
  let value: Json | undefined = document;
  return stepsOfPointer(pointer).map((key) => {
    const step = Array.isArray(value) ? Number(key) : key;
    value = valueAt(value, [step]);
    return step;
  });
}
