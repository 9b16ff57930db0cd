import { createHash } from 'node:crypto';

/** A UUID (version 8) that depends only on `content`, so that importing it twice stores it once. */
export function runIdOf(content: unknown): string {
  const hex = createHash('sha256').update(JSON.stringify(content)).digest('hex');
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-a${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}
