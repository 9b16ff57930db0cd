import { isAbsolute, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inspect, stripVTControlCharacters, types } from 'node:util';
import type { Problem, Site } from '../protocol.js';

const FRAME = /^\s+at (?:async )?(?:.*? \()?(.+?):(\d+):(\d+)\)?$/;
const OWN_FOLDER = fileURLToPath(new URL('../../..', import.meta.url));

/** Marks where the user's code is now. That is cheap: the stack is put into words only when it is read. */
export const here = (): Error => new Error();

const isUsers = ({ file }: Site): boolean =>
  isAbsolute(file) && !file.startsWith(OWN_FOLDER) && !file.includes(`${sep}node_modules${sep}`);

function siteOf(frame: string): Site | undefined {
  const [, place, line, column] = FRAME.exec(frame) ?? [];
  if (place === undefined) return undefined;
  const file = place.startsWith('file:') ? fileURLToPath(place) : place;
  return { file, line: Number(line), column: Number(column) };
}

const sitesOf = ({ stack = '' }: Error): Site[] => stack.split('\n').flatMap((frame) => siteOf(frame) ?? []);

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

/** Whatever was thrown, with only the user's part of its stack. */
export function problemOf(thrown: unknown, file: string | undefined, prefix = ''): Problem {
  if (!types.isNativeError(thrown))
    return { message: prefix + (typeof thrown === 'string' ? thrown : `${inspect(thrown)} was thrown`) };
  const kind = /^(Assertion)?Error$/.test(thrown.name) ? '' : `${thrown.name}: `;
  const [first = '', ...rest] = stripVTControlCharacters(thrown.message).split('\n');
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
