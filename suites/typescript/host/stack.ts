import { isAbsolute, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inspect, stripVTControlCharacters, types } from 'node:util';
import type { Problem, Site } from '../protocol.js';

const FRAME = /^\s+at (?:async )?(?:.*? \()?(.+?):(\d+):(\d+)\)?$/;
const CUT_TEXT = /(?<!\S)'([^'\n]+)(?:…'|\.\.\.(?!'))/g;
const OWN_FOLDER = fileURLToPath(new URL('../../..', import.meta.url));

const MAX_MARKS = 10_000;
const marks = new Map<string, Error>();
const sitesOfMark = new WeakMap<Error, Site[]>();

/** Marks where the user's code is now. Source maps are slow to apply, so one place always gives the same mark. */
export function here(): Error {
  const format: unknown = Reflect.get(Error, 'prepareStackTrace');
  Error.prepareStackTrace = (_error, frames) =>
    frames.map((frame) => `${frame.getFileName() ?? ''}:${frame.getPosition()}`).join();
  const place = new Error().stack ?? '';
  Reflect.set(Error, 'prepareStackTrace', format);
  if (marks.size > MAX_MARKS) marks.clear();
  const mark = marks.get(place) ?? new Error();
  marks.set(place, mark);
  return mark;
}

const isUsers = ({ file }: Site): boolean =>
  isAbsolute(file) && !file.startsWith(OWN_FOLDER) && !file.includes(`${sep}node_modules${sep}`);

function siteOf(frame: string): Site | undefined {
  const [, place, line, column] = FRAME.exec(frame) ?? [];
  if (place === undefined) return undefined;
  const file = place.startsWith('file:') ? fileURLToPath(place) : place;
  return { file, line: Number(line), column: Number(column) };
}

function sitesOf(mark: Error): Site[] {
  const sites =
    sitesOfMark.get(mark) ?? (mark.stack ?? '').split('\n').flatMap((frame) => siteOf(frame) ?? []);
  sitesOfMark.set(mark, sites);
  return sites;
}

/** The innermost place in the suite's file, or else in any of the user's. */
export function siteIn(file: string | undefined, mark: Error): Site | undefined {
  const sites = sitesOf(mark).filter(isUsers);
  return sites.find((site) => site.file === file) ?? sites[0];
}

export function lineIn(file: string | undefined, mark: Error | undefined): number | undefined {
  const site = mark && siteIn(file, mark);
  return site?.file === file ? site?.line : undefined;
}

/** The module whose top level is running: a helper's function counts for the file that calls it. */
export function moduleOf(mark: Error): string | undefined {
  const sites = sitesOf(mark);
  const loader = sites.findIndex(({ file }) => file.startsWith('node:internal/modules'));
  return sites.slice(0, loader === -1 ? undefined : loader).findLast(isUsers)?.file;
}

/** Gives an error that arose far from the user's code the stack of the place that asked for the work. */
export function relocate(error: Error, mark: Error): void {
  error.stack = mark.stack;
  sitesOfMark.delete(error);
}

/** `node:assert` and Chai cut a long text short, and masking would not know the start of a secret. */
function withWholeValues({
  message,
  actual,
  expected,
}: Error & { actual?: unknown; expected?: unknown }): string {
  const plain = stripVTControlCharacters(message);
  if (actual === undefined) return plain;
  return plain.replace(CUT_TEXT, (_, start: string) => {
    const whole = [actual, expected].find(
      (value): value is string => typeof value === 'string' && value.startsWith(start),
    );
    return `'${whole ?? '…'}'`;
  });
}

/** Whatever was thrown, with only the user's part of its stack. */
export function problemOf(thrown: unknown, file: string | undefined, prefix = ''): Problem {
  if (!types.isNativeError(thrown))
    return { message: prefix + (typeof thrown === 'string' ? thrown : `${inspect(thrown)} was thrown`) };
  const kind = /^(Assertion)?Error$/.test(thrown.name) ? '' : `${thrown.name}: `;
  const [first = '', ...rest] = withWholeValues(thrown).split('\n');
  const frames = (thrown.stack ?? '').split('\n').filter((frame) => {
    const site = siteOf(frame);
    return site && isUsers(site);
  });
  const cause = types.isNativeError(thrown.cause) ? [`caused by: ${thrown.cause.message}`] : [];
  return {
    message: prefix + (kind + first.replace(/:$/, '') || thrown.name),
    site: siteIn(file, thrown),
    line: lineIn(file, thrown),
    output:
      [rest.join('\n').trim(), ...cause, ...frames.map((frame) => frame.trim())].filter(Boolean).join('\n') ||
      undefined,
  };
}
