import { own } from '../../core/json.js';
import { nearest, suggestOrList } from '../../core/suggest.js';
import { readExpression, type Expression } from './expression.js';
import type { Span } from './placeholders.js';
import { Scanner } from './scanner.js';
import { PatternError, type Scope } from './scope.js';
import { TYPES } from './types.js';
import { readArgument, type WrittenValue } from './written-value.js';

export interface Call {
  name: string;
  offset: number;
  /** Values, or for `oneOf` other expanders. */
  arguments: (WrittenValue | Call)[];
}

/** `@type@` with its expanders. */
export interface TypeToken {
  type: string;
  offset: number;
  source: string;
  calls: Call[];
}

export type Piece = string | Span | TypeToken;

/** What stands between two `||`. */
export type Branch = { offset: number; source: string } & ({ pieces: Piece[] } | { expression: Expression });

export const isTypeToken = (piece: Piece | undefined): piece is TypeToken =>
  typeof piece === 'object' && 'type' in piece;

export const LIST_MARKERS = ['...', 'array_previous', 'array_previous_repeat'];

/** Cuts a string into its alternatives, and those into text, placeholders and types. */
export function readBranches(text: string, scope: Scope): Branch[] {
  const scanner = new Scanner(text, scope);
  const branches: Branch[] = [];
  do {
    const offset = scanner.offset;
    const content = scanner.take(/\s*expr\(/y)
      ? { expression: readWholeExpression(scanner, scope) }
      : { pieces: readPieces(scanner, scope) };
    branches.push({ offset, source: text.slice(offset, scanner.offset), ...content });
  } while (scanner.take(/\|\|/y));
  return branches;
}

function readWholeExpression(scanner: Scanner, scope: Scope): Expression {
  const expression = readExpression(scanner, scope);
  scanner.expect(')');
  if (!scanner.take(/\s*(?=\|\||$)/y)) throw scanner.error('nothing but `||` can follow expr()');
  return expression;
}

function readPieces(scanner: Scanner, scope: Scope): Piece[] {
  const pieces: Piece[] = [];
  while (!scanner.isAtEnd && !scanner.text.startsWith('||', scanner.offset)) {
    const piece =
      scanner.takePlaceholder() ?? readType(scanner, scope) ?? scanner.take(/[^][^@{|]*/y)?.[0] ?? '';
    const last = pieces.at(-1);
    if (typeof piece === 'string' && typeof last === 'string') pieces[pieces.length - 1] = last + piece;
    else pieces.push(piece);
  }
  return pieces;
}

const CALL_START = /\s*\.([a-z_]\w*)\(/iy;

function readType(scanner: Scanner, scope: Scope): TypeToken | undefined {
  const { text, offset } = scanner;
  const name = scanner.take(/@([a-z]\w*|\*|\.{2,})@/iy)?.[1];
  if (name === undefined) {
    refuseUnclosedType(scanner, scope);
    return undefined;
  }
  const type = name.toLowerCase();
  const calls: Call[] = [];
  for (let call; (call = scanner.take(CALL_START)?.[1]) !== undefined;) calls.push(readCall(scanner, call));
  if (isKnownType(type, scope)) return { type, offset, source: text.slice(offset, scanner.offset), calls };

  if (LIST_MARKERS.includes(type))
    throw new PatternError(`@${type}@ can only be a whole item of a list`, offset);
  const known = [...Object.keys(TYPES), ...(scope.vocabulary?.types.keys() ?? []), ...LIST_MARKERS];
  const meant = own(OTHER_NAMES, type) ?? nearest(type, known);
  const isInWord = /[\p{L}\d]/u.test(text.charAt(offset - 1) + text.charAt(scanner.offset));
  if (isInWord && meant === undefined && calls.length === 0) {
    // Plain text, such as p@ssw@rd.
    scanner.offset = offset;
    return undefined;
  }
  const fix =
    meant === undefined ? suggestOrList(type, known, 'the types are') : `did you mean \`@${meant}@\`?`;
  throw new PatternError(`unknown type \`@${name}@\``, offset, fix);
}

const OTHER_NAMES = {
  int: 'integer',
  float: 'double',
  bool: 'boolean',
  str: 'string',
  object: 'array',
  list: 'array',
  any: '*',
};

function isKnownType(type: string, scope: Scope): boolean {
  return Object.hasOwn(TYPES, type) || scope.vocabulary?.types.has(type) === true;
}

function refuseUnclosedType({ text, offset }: Scanner, scope: Scope): void {
  const name = offset === 0 ? /^@([a-z]+)(?:$|\.\w+\(|\|\|)/.exec(text)?.[1] : undefined;
  // `@json` is a keyword of JSON-LD.
  if (name === undefined || text === '@json' || !isKnownType(name, scope)) return;
  throw new PatternError(`\`@${name}\` lacks its closing @`, name.length + 1, `write \`@${name}@\``);
}

function readCall(scanner: Scanner, name: string): Call {
  const offset = scanner.offset - name.length - 1;
  const readOne = (): WrittenValue | Call => {
    const inner = scanner.take(/\s*\.?([a-z_]\w*)\(/iy)?.[1];
    return inner === undefined ? readArgument(scanner) : readCall(scanner, inner);
  };
  return { name, offset, arguments: scanner.sequence(')', readOne) };
}
