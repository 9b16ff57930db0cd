import { formatDuration } from '../../core/duration.js';
import type { Results, RunInfo } from '../../core/results.js';
import { isolated, markup, type Markup } from '../html/markup.js';
import { masthead, page } from '../html/page.js';
import { mutationScore, type MutationReport } from '../mutation-score.js';
import { verdictOf } from '../verdict.js';
import { contractCoverage, mutationSection, responseTimes } from './measures.js';
import { attentionList, overview } from './overview.js';
import { REPORT_SCRIPT } from './script.js';
import { REPORT_STYLES } from './styles.js';
import { testList } from './test-list.js';

const MONTHS = 'January February March April May June July August September October November December';

/**
 * report.html: one file that needs no network, and no script or style to be read.
 *
 * @example writeAtomically('report.html', reportPage(results).pieces);
 */
export function reportPage(results: Results, mutation?: MutationReport): Markup {
  const { run, tests, coverage } = results;
  const verdict = verdictOf(results);
  const title = run.title ?? run.name;
  const score = mutation && mutationScore(Object.values(mutation.files).flatMap(({ mutants }) => mutants));
  const body = markup`${masthead('API test report', title, run, facts(run))}
    <main>
      ${overview(results, verdict, score)}
      ${attentionList(tests)}
      ${testList(results)}
      ${responseTimes(tests)}
      ${coverage && contractCoverage(coverage)}
      ${mutation && score && mutationSection(mutation, score)}
    </main>
    ${footer(run)}`;
  return page({ title: `${title}: ${verdict.headline}`, styles: REPORT_STYLES, script: REPORT_SCRIPT, body });
}

function facts({ name, title = name, startedAt, durationMs, commit, branch }: RunInfo): Markup {
  const start = new Date(startedAt);
  const day = `${start.getUTCDate()} ${MONTHS.split(' ')[start.getUTCMonth()] ?? ''} ${start.getUTCFullYear()}`;
  return markup`<p class="facts">
    ${title !== name && markup`${isolated(name)} · `}
    <time datetime="${startedAt}">${day}, ${start.toISOString().slice(11, 16)} UTC</time>
    · took ${formatDuration(durationMs)}
    ${commit !== undefined && markup`· commit <code title="${commit}">${commit.slice(0, 7)}</code>`}
    ${branch !== undefined && markup`on ${isolated(branch)}`}
  </p>`;
}

function footer({ id, seed, now }: RunInfo): Markup {
  const flags = seed !== undefined && `--seed ${seed}${now === undefined ? '' : ` --now ${now}`}`;
  return markup`<footer>
    Made with Indenture. Run <code>${id}</code>.
    ${flags !== false && markup`To repeat it with the same data: <code>${flags}</code>`}
  </footer>`;
}
