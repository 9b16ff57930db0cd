import type { Variables } from '../core/template.js';
import { compileCsv, compileText, compileXml } from './checks/bodies.js';
import { verdictOf, type Answered, type Check, type CompileContext, type JsonCheck } from './checks/check.js';
import { compileCollection } from './checks/collection.js';
import { compileGraphqlErrors } from './checks/graphql.js';
import { compileHeaders, compileMaxMs, compileStatus } from './checks/head.js';
import { compileContains, compileJson, compileJsonFile } from './checks/json.js';
import { compileAbsent, compileAt, compileKeys } from './checks/paths.js';
import { compileSchema } from './checks/schema.js';
import { compileViolations } from './checks/violations.js';
import { Walk } from './checks/walk.js';
import type { ResponseExpectation } from './expectation-shape.js';
import { jsonOf, unreadableBody } from './response-body.js';
import type { Verdict } from './verdict.js';

export type { CompileContext, ExpectationFile } from './checks/check.js';
export { responseFields, type ResponseExpectation } from './expectation-shape.js';
export type { Walk };

export interface Expectation {
  judge(exchange: Answered, variables: Variables): Verdict[];
  /** Present for `hydra.walk`. Feed it the exchange that was judged, then each page that it asks for. */
  walk?: (variables: Variables) => Walk;
}

/**
 * Compiles the part of `expect` that is about one response. Its mistakes go to `context.report`.
 * @example (await compileExpectation({ status: 200 }, context)).judge(exchange, variables)
 */
export async function compileExpectation(
  expect: ResponseExpectation,
  context: CompileContext,
): Promise<Expectation> {
  function compiled<Value, Result>(
    value: Value | undefined,
    compile: (value: Value, context: CompileContext) => Result[],
  ): Result[] {
    return value === undefined ? [] : compile(value, context);
  }

  const collection = expect.hydra && compileCollection(expect.hydra, context);
  const jsonChecks = [
    ...compileGraphqlErrors(expect, context),
    ...compiled(expect.json, compileJson),
    ...compiled(expect.jsonFile, compileJsonFile),
    ...compiled(expect.contains, compileContains),
    ...compiled(expect.at, compileAt),
    ...compiled(expect.absent, compileAbsent),
    ...compiled(expect.keys, compileKeys),
    ...(expect.schema === undefined ? [] : await compileSchema(expect.schema, context)),
    ...(collection ? [collection.check] : []),
    ...compiled(expect.violations, compileViolations),
  ];
  const checks = [
    ...compiled(expect.status, compileStatus),
    ...compiled(expect.headers, compileHeaders),
    ...(jsonChecks.length > 0 ? [onJsonBody(jsonChecks)] : []),
    ...compiled(expect.text, compileText),
    ...compiled(expect.csv, compileCsv),
    ...compiled(expect.xml, compileXml),
    ...compiled(expect.maxMs, compileMaxMs),
  ];
  return {
    judge: (exchange, variables) => checks.flatMap((check) => check(exchange, variables)),
    ...(collection &&
      expect.hydra?.walk === true && { walk: (variables) => new Walk(collection, variables) }),
  };
}

/** A body that is not JSON fails once, not once for each check. */
function onJsonBody(checks: JsonCheck[]): Check {
  return ({ response }, variables) => {
    const due = checks.filter(({ appliesTo }) => appliesTo?.(response) ?? true);
    if (!due[0]) return [];
    const body = jsonOf(response);
    if (body !== undefined) return due.flatMap(({ judge }) => judge(body, variables, response));
    return [verdictOf('The body is JSON', due[0].origin, [unreadableBody(response, 'JSON')])];
  };
}
