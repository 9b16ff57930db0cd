import { isJsonObject, stringifyJson, tryParseJson, type Json } from '../core/json.js';
import { formatPath, parsePath, valueAt, type Path } from '../core/path.js';
import type { Failure } from '../core/results.js';
import { groupBy } from '../core/grouping.js';
import { shorten } from './wording.js';

export type Mismatch = Pick<Failure, 'path' | 'expected' | 'actual'>;

export interface MarkedLine<Of = Mismatch> {
  /** `missing` is not in the body: it shows where something belongs. `fold` stands for lines left out. */
  kind: 'plain' | 'marked' | 'missing' | 'fold';
  /** With its indentation. */
  text: string;
  /** What is wrong on this line. */
  failures: Of[];
}

interface Line<Of> extends MarkedLine<Of> {
  /** Opens or closes something around a mark, and so is never folded. */
  frames?: boolean;
}

/** The failures at one place in the body, and the places inside it that have some. */
interface Marks<Of> {
  here: Of[];
  missing: { rest: Path; failure: Of }[];
  inside: Map<string, Marks<Of>>;
}

const MAX_DEPTH = 60;
const MAX_VALUE_LENGTH = 400;
const SHORTEST_FOLD = 3;

/**
 * Pretty-prints a JSON body, marks the lines at the failures' paths and folds what is more than
 * `context` lines from a mark. Gives nothing when the body is not JSON or no failure points into it.
 *
 * @example
 * markBody('{"seats":3}', [{ path: 'seats', expected: '2', actual: '3' }]);
 * // plain `{`, marked `  "seats": 3`, plain `}`
 */
export function markBody<Of extends Mismatch>(
  text: string,
  failures: readonly Of[],
  context = 3,
): MarkedLine<Of>[] | undefined {
  const body = tryParseJson(text);
  if (body === undefined) return undefined;
  const marks = noMarks<Of>();
  const placed = failures.filter((failure) => place(failure, body, marks));
  if (placed.length === 0) return undefined;
  const lines: Line<Of>[] = [];
  print({ value: body, label: '', comma: '', depth: 0 }, marks, lines);
  return fold(lines, context);
}

const noMarks = <Of>(): Marks<Of> => ({ here: [], missing: [], inside: new Map() });
const isContainer = (value: Json | undefined): boolean => Array.isArray(value) || isJsonObject(value);

function place<Of extends Mismatch>(failure: Of, body: Json, root: Marks<Of>): boolean {
  const path = parsePath(failure.path);
  // A failure that saw a value where the body has none is about something else, such as a violation.
  if (!path || (valueAt(body, path) === undefined && failure.actual !== undefined)) return false;
  let [value, marks] = [body, root];
  for (const [depth, step] of path.slice(0, MAX_DEPTH).entries()) {
    const child = valueAt(value, [step]);
    if (child === undefined) {
      if (!isContainer(value)) break;
      marks.missing.push({ rest: path.slice(depth), failure });
      return true;
    }
    const inner = marks.inside.get(String(step)) ?? noMarks();
    marks.inside.set(String(step), inner);
    [value, marks] = [child, inner];
  }
  marks.here.push(failure);
  return true;
}

interface Entry {
  value: Json;
  label: string;
  comma: string;
  depth: number;
}

function print<Of extends Mismatch>(entry: Entry, marks: Marks<Of> | undefined, lines: Line<Of>[]): void {
  const { value, label, comma, depth } = entry;
  const margin = '  '.repeat(depth);
  const { here = [], missing = [] } = marks ?? {};
  const kind = here.length > 0 ? 'marked' : 'plain';
  const isList = Array.isArray(value);
  const children = isList || isJsonObject(value) ? Object.entries(value) : [];
  const [open, close] = isList ? ['[', ']'] : ['{', '}'];
  if (children.length + missing.length === 0 || depth === MAX_DEPTH) {
    const shown = children.length > 0 ? `${open}…${close}` : shorten(stringifyJson(value), MAX_VALUE_LENGTH);
    lines.push({ kind, text: margin + label + shown + comma, failures: here });
    return;
  }
  const frames = marks !== undefined;
  lines.push({ kind, text: margin + label + open, failures: here, frames });
  for (const [index, [key, child]] of children.entries()) {
    const inner = {
      value: child,
      label: isList ? '' : `${JSON.stringify(key)}: `,
      comma: index < children.length - 1 ? ',' : '',
      depth: depth + 1,
    };
    print(inner, marks?.inside.get(key), lines);
  }
  // A suite and the contract may both miss the same key.
  for (const alike of groupBy(missing, ({ rest }) => formatPath(rest)).values()) {
    const rest = alike[0]?.rest ?? [];
    const failures = alike.map(({ failure }) => failure);
    const wanted = failures.find((failure) => failure.expected !== undefined)?.expected;
    const name = rest.length === 1 && !isList ? JSON.stringify(String(rest[0])) : formatPath(rest);
    const expected = shorten((wanted ?? '…').replace(/\s*\n\s*/g, ' '), MAX_VALUE_LENGTH);
    lines.push({ kind: 'missing', text: `${margin}  ${name}: ${expected}`, failures });
  }
  lines.push({ kind: 'plain', text: margin + close + comma, failures: [], frames });
}

function fold<Of>(lines: readonly Line<Of>[], context: number): MarkedLine<Of>[] {
  const isKept = lines.map((line) => line.frames === true);
  for (const [index, { kind }] of lines.entries())
    if (kind !== 'plain') isKept.fill(true, Math.max(0, index - context), index + context + 1);

  const shown: MarkedLine<Of>[] = [];
  let stretch: MarkedLine<Of>[] = [];
  for (const [index, { kind, text, failures }] of lines.entries()) {
    if (!isKept[index]) {
      stretch.push({ kind, text, failures });
      continue;
    }
    if (stretch.length < SHORTEST_FOLD) shown.push(...stretch);
    else {
      const margin = /^ */.exec(stretch[0]?.text ?? '')?.[0] ?? '';
      shown.push({ kind: 'fold', text: `${margin}… ${stretch.length} lines`, failures: [] });
    }
    stretch = [];
    shown.push({ kind, text, failures });
  }
  return shown;
}
