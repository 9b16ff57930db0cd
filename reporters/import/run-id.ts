import { createHash } from 'node:crypto';
import { isPlainObject } from '../../core/json.js';

/** A UUID (version 8) that depends only on `content`, so that importing it twice stores it once. */
export function runIdOf(content: unknown): string {
  const hex = createHash('sha256').update(JSON.stringify(content, withSortedKeys)).digest('hex');
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-a${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}

/** A formatter that sorts keys does not make another run. */
function withSortedKeys(_key: string, value: unknown): unknown {
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)));
}
