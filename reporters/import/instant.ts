import type { JsonDocument } from '../../core/json-document.js';
import type { Path } from '../../core/path.js';

/** An ISO 8601 time or epoch milliseconds, as ISO 8601 in UTC. */
export function instantAt(
  document: JsonDocument,
  path: Path,
  value: string | number | null | undefined,
): string {
  const isClear =
    typeof value === 'number' || /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:?\d\d)$/.test(value ?? '');
  const date = new Date(isClear ? (value ?? NaN) : NaN);
  // MySQL stores the years 1000 to 9999.
  if (date.getUTCFullYear() >= 1000 && date.getUTCFullYear() <= 9999) return date.toISOString();
  throw document.error(path, 'the start of the run must be a time such as 2027-05-16T07:30:00Z');
}
