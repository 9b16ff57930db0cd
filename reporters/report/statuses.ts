import type { Summary, TestResult, TestStatus } from '../../core/results.js';
import { markup, type Markup } from '../html/markup.js';
import { counted, formatCount } from '../wording.js';

/** The colours are for a page without its styles; the styles override them. */
export const STATUSES = {
  passed: { label: 'Passed', color: '#2f9164' },
  failed: { label: 'Failed', color: '#d0382e' },
  'known-bug': { label: 'Known bug', color: '#e2a52b' },
  skipped: { label: 'Skipped', color: '#b4b8bd' },
} as const;

export interface Share {
  status: TestStatus;
  count: number;
  /** Such as `2 known bugs`. */
  phrase: string;
  /** Where its part of a chart starts and how long it is, out of 100. */
  start: number;
  length: number;
}

// One failure in 10,000 tests must still show.
const SHORTEST_SHARE = 0.025;

export function sharesOf({ passed, failed, knownBugs, skipped }: Summary): Share[] {
  const counts = [
    ['passed', passed],
    ['failed', failed],
    ['known-bug', knownBugs],
    ['skipped', skipped],
  ] as const;
  const total = passed + failed + knownBugs + skipped;
  const weightOf = (count: number): number => (count === 0 ? 0 : Math.max(count / total, SHORTEST_SHARE));
  const allWeights = counts.reduce((sum, [, count]) => sum + weightOf(count), 0) || 1;
  let end = 0;
  return counts.map(([status, count]) => {
    const [start, length] = [end, Math.round((800 * weightOf(count)) / allWeights) / 8];
    end += length;
    const phrase = status === 'known-bug' ? counted(count, 'known bug') : `${formatCount(count)} ${status}`;
    return { status, count, phrase, start, length };
  });
}

export function statusLabel(status: TestStatus): Markup {
  return markup`<b class="status">${STATUSES[status].label}</b>`;
}

export function needsAttention({ status }: TestResult): boolean {
  return status === 'failed' || status === 'known-bug';
}

export const anchorOf = (index: number): string => `test-${index + 1}`;
