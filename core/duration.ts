import { shape, type Shape } from './shape.js';

/** `500ms`, `2s` or `1m`. A bare number is refused: tools disagree on its unit. */
export const durationShape: Shape<string> = shape.text({
  title: 'a duration such as 500ms, 2s or 1m',
  pattern: '^(?=.*[1-9])\\d{1,6}(\\.\\d+)? ?(ms|s|m)$',
});

// A longer delay overflows Node's timers, which then fire at once.
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function millisecondsOf(duration: string): number {
  const unit = duration.endsWith('ms') ? 1 : duration.endsWith('s') ? 1000 : 60_000;
  return Math.min(Number.parseFloat(duration) * unit, LONGEST_TIMER_MS);
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 999.5) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < 59_950) return `${Number((milliseconds / 1000).toFixed(1))} s`;
  const seconds = Math.round(milliseconds / 1000);
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}
