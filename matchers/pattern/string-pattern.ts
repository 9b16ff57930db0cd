import { kindOf, NO_MISMATCHES, type Mismatches } from '../mismatch.js';
import type { Expression } from './expression.js';
import { compileLiteral } from './literal.js';
import { isTruthy } from './php-operators.js';
import { broken, doubt, PatternError, type Matcher, type Scope } from './scope.js';
import { isTypeToken, readBranches, type Branch, type Piece, type TypeToken } from './string-syntax.js';
import { compileText } from './text-pattern.js';
import { compileType, shownAsPattern } from './type-pattern.js';

/** Compiles whatever a string may be: plain text, a type, a text pattern, `expr()` or alternatives. */
export function compileString(text: string, scope: Scope): Matcher {
  if (!/@|\|\||expr\(/.test(text)) return compileLiteral(text, scope);
  const branches = readBranches(text, scope);
  const [first] = branches as [Branch];
  if (branches.length === 1 && 'pieces' in first && !first.pieces.some(isTypeToken))
    return compileLiteral(text, scope);
  const matcher =
    branches.length === 1 ? compileWhole(first, scope) : compileAlternatives(branches, text, scope);
  // As in PHP Matcher, the pattern's own text matches it.
  return {
    ...matcher,
    match: (value, variables) => (value === text ? NO_MISMATCHES : matcher.match(value, variables)),
  };
}

function compileWhole(branch: Branch, scope: Scope): Matcher {
  if ('expression' in branch) return compileExpression(branch.expression, branch.source, scope);
  const token = loneTypeIn(branch.pieces);
  if (!token) return compileText(branch.pieces, branch.source, scope);
  const matcher = compileType(token, scope);
  if (branch.pieces.length === 1 || scope.untyped !== true) return matcher;
  // Text often ends in a line break, and so then does its pattern.
  return {
    ...matcher,
    match: (value, variables) => matcher.match(typeof value === 'string' ? value.trim() : value, variables),
  };
}

/** The type that stands alone, but for white space. */
function loneTypeIn(pieces: Piece[]): TypeToken | undefined {
  const [first, second] = pieces.filter((piece) => typeof piece !== 'string' || piece.trim() !== '');
  return isTypeToken(first) && second === undefined ? first : undefined;
}

function compileExpression(expression: Expression, source: string, scope: Scope): Matcher {
  const shown = shownAsPattern(source.trim(), scope);
  const match: Matcher['match'] = (value, variables) => {
    let message = 'the expression is false';
    try {
      if (isTruthy(expression(value, variables))) return NO_MISMATCHES;
    } catch (error) {
      if (!(error instanceof PatternError)) throw error;
      message = `the expression ${error.message}`;
    }
    return [{ path: [], message, ...shown(variables), actual: value }];
  };
  return { match, shown };
}

const TEXT_AS_BRANCH = 'a text pattern cannot be one of several alternatives';

function compileAlternatives(branches: Branch[], text: string, scope: Scope): Matcher {
  const matchers = branches.map((branch) => compileBranch(branch, scope));
  const shown = shownAsPattern(text, scope);
  const match: Matcher['match'] = (value, variables) => {
    const attempts: Mismatches[] = [];
    for (const matcher of matchers) {
      const mismatches = matcher.match(value, variables);
      if (mismatches.length === 0) return NO_MISMATCHES;
      attempts.push(mismatches);
    }
    // Where only one alternative got inside the value, it is the one that was meant.
    const [deep, ...others] = attempts.filter((attempt) => attempt.some(({ path }) => path.length > 0));
    if (deep && others.length === 0) return deep;
    const note = attempts.some(([first]) => first?.message === TEXT_AS_BRANCH) ? `; ${TEXT_AS_BRANCH}` : '';
    const message = `got ${kindOf(value)}, which fits none of the alternatives${note}`;
    return [{ path: [], message, ...shown(variables), actual: value }];
  };
  return { match, shown };
}

function compileBranch(branch: Branch, scope: Scope): Matcher {
  const { offset, source } = branch;
  if ('expression' in branch) return compileExpression(branch.expression, source, scope);
  if (!branch.pieces.some(isTypeToken)) return compileLiteral(source.trim(), scope);
  const token = loneTypeIn(branch.pieces);
  if (!token) {
    doubt(scope, TEXT_AS_BRANCH, { offset, fix: 'use @string@.startsWith(…) or @string@.matchRegex(…)' });
    return broken(TEXT_AS_BRANCH);
  }
  const matcher = compileType(token, scope);
  if (matcher.optional === true) {
    const fix = "write @*@.optional().match('a||b')";
    doubt(scope, 'optional() has no effect inside alternatives', { offset: token.offset, fix });
  }
  return matcher;
}
