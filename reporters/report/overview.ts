import {
  coverageTotals,
  type Results,
  type Summary,
  type TestResult,
  type TestStatus,
} from '../../core/results.js';
import { isolated, markup, sentence, type Content, type Markup } from '../html/markup.js';
import type { MutationScore } from '../mutation-score.js';
import { answeredExchanges, timingOf } from '../timings.js';
import type { Verdict } from '../verdict.js';
import { counted, describeFailure, formatCount, shorten } from '../wording.js';
import { formatTime } from './measures.js';
import { anchorOf, sharesOf, STATUSES, statusLabel } from './statuses.js';

const MAX_LISTED = 12;

/** What a client reads in ten seconds: the verdict, the totals and the main figures. */
export function overview(results: Results, verdict: Verdict, score: MutationScore | undefined): Markup {
  return markup`<section class="overview card">
    <div class="verdict ${verdict.outcome}">
      <div><h2>${verdict.headline}</h2><p>${verdict.remarks.join(' ')}</p></div>
      ${results.tests.length > 0 && totals(results.summary)}
    </div>
    <dl class="figures">${figures(results, score)}</dl>
  </section>`;
}

function totals(summary: Summary): Markup {
  const shares = sharesOf(summary);
  const total = shares.reduce((sum, { count }) => sum + count, 0);
  const drawn = shares.filter(({ count }) => count > 0);
  const gap = drawn.length > 1 ? 0.75 : 0;
  // A full green ring would say that all is well, which an unfinished run cannot know.
  const toneOf = (status: TestStatus): TestStatus =>
    status === 'passed' && !summary.complete ? 'skipped' : status;
  const arcs = drawn.map(({ status, start, length }) => {
    const tone = toneOf(status);
    return markup`<circle class="${tone}" cx="62" cy="62" r="54" pathLength="100" stroke="${STATUSES[tone].color}"
      stroke-dasharray="${length - gap} 100" stroke-dashoffset="${-start}"/>`;
  });
  const legend = shares.map(
    ({ status, count, phrase }) =>
      markup`<li class="${count === 0 ? 'none' : toneOf(status)}">${phrase}</li>`,
  );
  return markup`<div class="totals">
    <svg class="ring" width="124" height="124" viewBox="0 0 124 124" role="img" aria-label="${counted(total, 'test')}">
      <g fill="none" stroke-width="12" transform="rotate(-90 62 62)">${arcs}</g>
      <g text-anchor="middle" fill="currentColor">
        <text x="62" y="64" font-size="${total > 9999 ? 22 : 27}" font-weight="600">${formatCount(total)}</text>
        <text x="62" y="82" font-size="12.5">${total === 1 ? 'test' : 'tests'}</text>
      </g>
    </svg>
    <ul>${legend}</ul>
  </div>`;
}

function figures({ summary, tests, coverage }: Results, score: MutationScore | undefined): Content {
  const figure = (name: Content, value: string, detail: string): Markup =>
    markup`<div><dt>${name}</dt><dd><b>${value}</b> <small>${detail}</small></dd></div>`;
  const outOf = (part: number, whole: number): string => `${formatCount(part)} of ${formatCount(whole)}`;
  const skipped = tests.reduce((sum, { checks }) => sum + checks.filter((check) => check.skipped).length, 0);
  const { failed } = summary.assertions;
  const passed = summary.assertions.passed - skipped;
  const timing = timingOf(answeredExchanges(tests));
  const requests = tests.reduce((sum, { exchanges }) => sum + exchanges.length, 0);
  const unanswered = requests - timing.count;
  const covered = coverage && coverageTotals(coverage);
  return [
    figure(
      'Checks met',
      formatCount(passed),
      `of ${formatCount(passed + failed)} made${skipped > 0 ? `, ${formatCount(skipped)} skipped` : ''}`,
    ),
    figure(
      'Requests sent',
      formatCount(requests),
      unanswered > 0 ? `${formatCount(unanswered)} got no answer` : requests > 0 ? 'all answered' : '',
    ),
    timing.count > 0 &&
      figure(
        markup`<a href="#times">Typical response</a>`,
        formatTime(timing.median),
        `95% within ${formatTime(timing.p95)}`,
      ),
    covered &&
      figure(
        markup`<a href="#coverage">Contract coverage</a>`,
        `${covered.percent}%`,
        `${outOf(covered.hit, covered.total)} responses`,
      ),
    score &&
      figure(
        markup`<a href="#mutation">Mutation score</a>`,
        score.total > 0 ? `${score.percent}%` : 'none',
        `${outOf(score.detected, score.total)} faults noticed`,
      ),
  ];
}

/** The failed tests and the known bugs, each with a link to its details. */
export function attentionList(tests: readonly TestResult[]): Content {
  const entries = [...tests.entries()];
  const failed = entries.filter(([, { status }]) => status === 'failed');
  const knownBugs = entries.filter(([, { status }]) => status === 'known-bug');
  const all = [...failed, ...knownBugs];
  if (all.length === 0) return false;
  const items = all.slice(0, MAX_LISTED).map(
    ([index, test]) => markup`<li class="${test.status}">${statusLabel(test.status)}
      <div>
        <p><a href="#${anchorOf(index)}">${isolated(test.name)}</a> <small>in ${isolated(test.suite)}</small></p>
        <p>${reasonOf(test)}</p>
      </div>
    </li>`,
  );
  const more = all.length - items.length;
  return markup`<section class="attention">
    <h2>${failed.length > 0 ? 'What needs attention' : 'Known bugs'}</h2>
    <ul class="card">${items}${more > 0 && markup`<li><a href="#tests">${formatCount(more)} more in the list of tests</a></li>`}</ul>
  </section>`;
}

function reasonOf({ failures, status, bug }: TestResult): Content {
  const [first, ...others] = failures;
  return [
    status === 'known-bug' && bug !== undefined && markup`Bug ${isolated(bug)}${first && ' · '}`,
    first && sentence(shorten(describeFailure(first), 200)),
    others.length > 0 && ` (and ${formatCount(others.length)} more)`,
  ];
}
