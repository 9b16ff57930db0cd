import { readFileSync } from 'node:fs';
import type { Mutant } from '@stryker-mutator/api/core';

const DECIDING_MUTATORS =
  /^(ConditionalExpression|LogicalOperator|EqualityOperator|BooleanLiteral|AssignmentOperator|OptionalChaining)$/;
/** How far below its condition a value is usually stored. */
const NEARBY_LINES = 10;
const STORE = /(\?\?|\|\|)=|\.(set|add)\(/;
const ASSIGNED_NAME = /(?<!\b(?:const|let|var)\s+|[\w$])([\w$]+)(?:\[[^\]\n]*\])?\s*=(?![=>])/g;

/**
 * Whether the mutant may be in the condition of a cache, as in `if (!pool) pool = connect()`. That runs each
 * time, so no counter gives it away, but a full cache hides the mutant. A wrong guess costs one start of the app.
 */
export function mayGuardMemory({ mutatorName, location }: Mutant, originalFile: string): boolean {
  if (!DECIDING_MUTATORS.test(mutatorName)) return false;
  const lines = readFileSync(originalFile, 'utf8').split('\n');
  const { start, end } = location;
  const nearby = lines.slice(start.line, end.line + NEARBY_LINES).join('\n');
  const names = new Set(
    lines
      .slice(start.line, end.line + 1)
      .join('\n')
      .match(/[\w$]+/g),
  );
  return (
    STORE.test(nearby) || Array.from(nearby.matchAll(ASSIGNED_NAME)).some(([, name = '']) => names.has(name))
  );
}
