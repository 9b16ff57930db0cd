import { textOf } from '../../core/json.js';
import type { Variables } from '../../core/template.js';
import { kindOf, NO_MISMATCHES } from '../mismatch.js';
import { PatternError, type Matcher, type Scope } from './scope.js';
import { isTypeToken, type Piece, type TypeToken } from './string-syntax.js';
import { DIGITS, exactly, LINE, optional, shaped, split, type Atom } from './text-split.js';
import { compileType, shownAsPattern } from './type-pattern.js';
import { ULID, UUID } from './types.js';

const MAX_PIECES = 1000;

const SIGN = optional(exactly('-'));
const POINT = shaped(/[.,]/, 1);
const [DIGIT, MORE_DIGITS] = DIGITS;

const ATOMS = new Map<string, Atom[]>([
  ['string', LINE],
  ['wildcard', LINE],
  ['integer', [SIGN, DIGIT, MORE_DIGITS]],
  ['double', [SIGN, MORE_DIGITS, POINT, DIGIT, MORE_DIGITS]],
  ['number', [SIGN, MORE_DIGITS, optional(POINT), DIGIT, MORE_DIGITS]],
  ['uuid', [shaped(UUID, 36)]],
  ['ulid', [shaped(ULID, 26)]],
]);

/** Compiles text with types in it, such as `/events/@integer@`. Throws a `PatternError`. */
export function compileText(pieces: Piece[], source: string, scope: Scope): Matcher {
  if (pieces.length > MAX_PIECES)
    throw new PatternError(`this text has more than the limit of ${MAX_PIECES} parts`);
  const parts: (Atom | { name: string })[] = [];
  const slots: { from: number; to: number; token: TypeToken; matcher: Matcher }[] = [];
  for (const piece of pieces) {
    if (!isTypeToken(piece)) parts.push(typeof piece === 'string' ? exactly(piece) : piece);
    else if (piece.type === '*') parts.push(exactly(piece.source));
    else {
      const from = parts.length;
      const to = parts.push(...atomsOf(piece, source, scope));
      if (piece.calls.length > 0 || !ATOMS.has(piece.type))
        slots.push({ from, to, token: piece, matcher: compileType(piece, { ...scope, untyped: true }) });
    }
  }
  const fixed = parts.every((part) => 'fits' in part) ? parts : undefined;
  const atomsWith = (variables: Variables): Atom[] =>
    fixed ?? parts.map((part) => ('fits' in part ? part : exactly(textOf(variables(part.name)))));
  const shown = shownAsPattern(source, scope);

  const match: Matcher['match'] = (value, variables) => {
    const starts = typeof value === 'string' ? split(value, atomsWith(variables)) : undefined;
    if (starts && slots.length === 0) return NO_MISMATCHES;
    const messages =
      typeof value !== 'string'
        ? [`expected text, got ${kindOf(value)}`]
        : starts === undefined
          ? ['the text does not fit the pattern']
          : slots.flatMap(({ from, to, token, matcher }) =>
              matcher
                .match(value.slice(starts[from], starts[to]), variables)
                .map(({ message }) => `in place of @${token.type}@: ${message}`),
            );
    return messages.map((message) => ({ path: [], message, ...shown(variables), actual: value }));
  };
  return { match, shown };
}

function atomsOf({ type, offset }: TypeToken, source: string, scope: Scope): Atom[] {
  const atoms = ATOMS.get(type) ?? (scope.vocabulary?.types.has(type) === true ? LINE : undefined);
  if (atoms) return atoms;
  const fix = source.includes('|')
    ? 'alternatives are written with two bars: a||b'
    : `text can hold only these types: ${[...ATOMS.keys()].join(', ')}`;
  throw new PatternError(`@${type}@ cannot stand inside text`, offset, fix);
}
