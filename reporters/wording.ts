import { counted, formatCount } from '../core/counts.js';
import type { Failure } from '../core/results.js';

export { counted, formatCount };

export function formatSize(bytes: number): string {
  if (bytes < 1000) return counted(bytes, 'byte');
  const [amount, unit] = bytes < 999_950 ? [bytes / 1000, 'kB'] : [bytes / 1e6, 'MB'];
  return `${Number(amount.toFixed(1))} ${unit}`;
}

/** At most `length` UTF-16 units, ending in `…` where it was cut, and never in half a character. */
export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\uD800-\uDBFF]$/, '')}…`;
}

/** A failure with its place: `hydra:totalItems: expected 48, got 47`. */
export function describeFailure({ path, message }: Failure): string {
  return path === '' ? message : `${path}: ${message}`;
}

/** Shows control characters as their symbols (␀, ␛): neither XML nor HTML can carry them. */
export function withVisibleControls(text: string): string {
  return text.replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : '\uFFFD';
  });
}
