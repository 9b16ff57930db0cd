import { formatDuration } from '../../core/duration.js';
import { coverageTotals, type Coverage, type TestResult } from '../../core/results.js';
import { groupBy } from '../../core/grouping.js';
import { markup, type Content, type Markup } from '../html/markup.js';
import { mutationScore, type MutationReport, type MutationScore } from '../mutation-score.js';
import { answeredExchanges, operationOf, timingOf } from '../timings.js';
import { counted, formatCount, shorten } from '../wording.js';

const MAX_ROWS = 25;

/** As `formatDuration`, with tenths where a local API would otherwise show only 0 and 1. */
export function formatTime(milliseconds: number): string {
  return milliseconds < 9.95 ? `${Number(milliseconds.toFixed(1))} ms` : formatDuration(milliseconds);
}

export function responseTimes(tests: readonly TestResult[]): Content {
  const timings = Array.from(groupBy(answeredExchanges(tests), operationOf), ([operation, exchanges]) => ({
    operation,
    ...timingOf(exchanges),
  })).sort((one, other) => other.p95 - one.p95);
  if (timings.length === 0) return false;
  const longest = timings[0]?.p95 ?? 0;
  const rows = timings.slice(0, MAX_ROWS).map(
    ({ operation, count, median, p95 }) => markup`<tr>
      ${nameCell(operation)}${plot(median, p95, longest)}
      <td class="number">${formatTime(median)}</td><td class="number">${formatTime(p95)}</td>
      <td class="number optional">${formatCount(count)}</td>
    </tr>`,
  );
  return markup`<section id="times">
    <h2>Response times</h2>
    <p>Slowest first. The solid bar is the typical time (the median); 95% of answers came within the faint one.</p>
    <div class="sheet card"><table>
      <thead><tr>
        <th>Operation</th><th>Time</th><th class="number">Typical</th><th class="number">95%</th>
        <th class="number optional">Requests</th>
      </tr></thead>
      <tbody>${rows}</tbody>
    </table></div>
    ${timings.length > MAX_ROWS && markup`<p class="note">Not shown: ${counted(timings.length - MAX_ROWS, 'faster operation')}.</p>`}
  </section>`;
}

export function contractCoverage(coverage: Coverage): Markup {
  const { hit, total } = coverageTotals(coverage);
  const rows = coverage.operations.map(({ operation, statuses }) => {
    const codes = (wasSeen: boolean): Markup[] =>
      statuses
        .filter(({ hits }) => hits > 0 === wasSeen)
        .map(({ status }) => markup`<span class="code ${wasSeen ? 'hit' : 'missed'}">${status}</span> `);
    return markup`<tr>${nameCell(operation)}<td>${codes(true)}</td><td>${codes(false)}</td></tr>`;
  });
  return markup`<section id="coverage">
    <h2>Contract coverage</h2>
    <p>The API’s contract documents ${counted(total, 'kind')} of response. The tests saw ${formatCount(hit)} of them.</p>
    <div class="sheet card"><table>
      <thead><tr><th>Operation</th><th>Tested</th><th>Not tested</th></tr></thead>
      <tbody>${rows}</tbody>
    </table></div>
  </section>`;
}

export function mutationSection({ files }: MutationReport, whole: MutationScore): Markup {
  const scores = Object.entries(files)
    .map(([name, { mutants }]) => ({ name, ...mutationScore(mutants) }))
    .filter(({ total }) => total > 0)
    .sort((one, other) => one.percent - other.percent);
  const rows = scores.slice(0, MAX_ROWS).map(
    ({ name, detected, total, percent }) => markup`<tr>
      ${nameCell(name)}${plot(detected, total, total)}<td class="number">${percent}%</td>
      <td class="number optional">${formatCount(detected)} of ${formatCount(total)}</td>
    </tr>`,
  );
  return markup`<section id="mutation">
    <h2>Mutation score</h2>
    <p>To test the tests, small faults were introduced on purpose, one at a time.
      The tests noticed ${formatCount(whole.detected)} of ${formatCount(whole.total)}.</p>
    ${
      rows.length > 0 &&
      markup`<div class="sheet card"><table>
        <thead><tr><th>Where</th><th>Share noticed</th><th class="number">Score</th><th class="number optional">Faults</th></tr></thead>
        <tbody>${rows}</tbody>
      </table></div>`
    }
    ${scores.length > MAX_ROWS && markup`<p class="note">Not shown: ${formatCount(scores.length - MAX_ROWS)} more with higher scores.</p>`}
  </section>`;
}

function nameCell(name: string): Markup {
  const [, method, rest = name] = /^([A-Z]+) (.*)/s.exec(name) ?? [];
  return markup`<th scope="row">${method && markup`<b class="method">${method}</b> `}<code>${shorten(rest, 200)}</code></th>`;
}

/** A bar within a bar. The cells beside it give the same values as text. */
function plot(solid: number, pale: number, scale: number): Markup {
  const width = (value: number): string => ((200 * value) / (scale || 1)).toFixed(1);
  return markup`<td class="plot"><svg width="200" height="10" viewBox="0 0 200 10" preserveAspectRatio="none" aria-hidden="true">
    <rect class="pale" width="${width(pale)}" height="10" fill="#bccde0"/>
    <rect class="solid" width="${width(solid)}" height="10" fill="#35618f"/>
  </svg></td>`;
}
