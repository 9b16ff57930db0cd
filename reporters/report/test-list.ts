import { summarize, type Results, type TestResult } from '../../core/results.js';
import { groupBy } from '../../core/grouping.js';
import { isolated, markup, type Content, type Markup } from '../html/markup.js';
import { formatCount } from '../wording.js';
import { needsAttention, sharesOf, STATUSES } from './statuses.js';
import { testView, type Depth } from './test-view.js';

// With the rest of the page and a logo, this stays under 15 MB, which mail servers still take.
const MAX_BYTES = 11_000_000;
const MAX_OPEN_FAILURES = 20;
const MAX_TESTS_ALL_LISTED = 30;
const MAX_TESTS_LAID_OUT = 500;

interface Entry {
  test: TestResult;
  index: number;
  isOpen: boolean;
  depth: Depth;
  view: Markup;
}

/** Every suite and test, with the search field and filters. */
export function testList({ tests, summary }: Results): Content {
  if (tests.length === 0) return false;
  const entries = entriesWithinBudget(tests);
  const shortened = entries.filter(({ depth }) => depth !== 'full').length;
  const filters = sharesOf(summary)
    .filter(({ count }) => count > 0)
    .map(({ status, phrase }) => markup`<button value="${status}" aria-pressed="false">${phrase}</button>`);
  const suites = Array.from(
    groupBy(entries, ({ test }) => test.suite),
    ([name, members]) => suiteView(name, members, tests.length <= MAX_TESTS_ALL_LISTED),
  );
  return markup`<section id="tests"${tests.length > MAX_TESTS_LAID_OUT && markup` class="long"`}>
    <h2>All tests</h2>
    ${
      shortened > 0 &&
      markup`<p>To keep this file small enough to send, ${formatCount(shortened)} of the tests are shown
        without their headers and bodies. Those are in results.json.</p>`
    }
    <search hidden>
      <input type="search" aria-label="Search the tests" placeholder="Search names, URLs and responses">
      <button value="" aria-pressed="true">All</button>${filters}
    </search>
    <p id="found" class="note" role="status"></p>
    ${suites}
  </section>`;
}

const bytesOf = ({ pieces }: Markup): number =>
  pieces.reduce((sum, piece) => sum + Buffer.byteLength(piece), 0);

/** The tests at one depth, up to the first that does not fit into `room`. */
function entriesAt(depth: Depth, tests: readonly TestResult[], room = Infinity): Entry[] {
  const entries: Entry[] = [];
  let failures = 0;
  for (const [index, test] of tests.entries()) {
    const isOpen = test.status === 'failed' && ++failures <= MAX_OPEN_FAILURES;
    const view = testView(test, index, depth, isOpen);
    if ((room -= bytesOf(view)) < 0) break;
    entries.push({ test, index, isOpen, depth, view });
  }
  return entries;
}

/** Where not all fits, names every test, then spends what room is left on details: failures first. */
function entriesWithinBudget(tests: readonly TestResult[]): Entry[] {
  const whole = entriesAt('full', tests, MAX_BYTES);
  if (whole.length === tests.length) return whole;
  const entries = entriesAt('name', tests);
  let room = entries.reduce((left, { view }) => left - bytesOf(view), MAX_BYTES);
  const deepen = (group: readonly Entry[], depth: Depth): void => {
    for (const entry of group) {
      if (room <= 0) return;
      if (entry.depth === 'full') continue;
      const made = depth === 'full' ? whole[entry.index]?.view : undefined;
      const view = made ?? testView(entry.test, entry.index, depth, entry.isOpen);
      room -= bytesOf(view) - bytesOf(entry.view);
      Object.assign(entry, { depth, view });
    }
  };
  deepen(
    entries.filter(({ isOpen }) => isOpen),
    'full',
  );
  for (const isUrgent of [true, false]) {
    const group = entries.filter(({ test }) => needsAttention(test) === isUrgent);
    deepen(group, 'brief');
    deepen(group, 'full');
  }
  return entries;
}

function suiteView(name: string, entries: readonly Entry[], isSmallRun: boolean): Markup {
  const tests = entries.map(({ test }) => test);
  const shares = sharesOf(summarize(tests, true)).filter(({ count }) => count > 0);
  const phrases = shares.map(({ status, phrase }, index) => [
    index > 0 && ', ',
    status === 'failed' || status === 'known-bug' ? markup`<b class="${status}">${phrase}</b>` : phrase,
  ]);
  const bars = shares.map(
    ({ status, start, length }) =>
      markup`<rect class="${status}" x="${start}" width="${length}" height="6" fill="${STATUSES[status].color}"/>`,
  );
  const isOpen = isSmallRun || tests.some(({ status }) => status === 'failed');
  return markup`<details class="suite card"${isOpen && markup` open`}>
    <summary><h3>${isolated(name)}</h3> <small>${phrases}</small> <svg width="100" height="6" aria-hidden="true">${bars}</svg></summary>
    ${entries.map(({ view }) => view)}
  </details>`;
}
