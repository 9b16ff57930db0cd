import type { Exchange } from '../../core/exchange.js';
import type { Check, Failure, TestResult } from '../../core/results.js';
import { groupBy } from '../../core/grouping.js';
import { codeBlock, isolated, markup, sentence, type Content, type Markup } from '../html/markup.js';
import { markBody, type MarkedLine } from '../marked-body.js';
import { counted, describeFailure, shorten } from '../wording.js';
import { exchangeDetails, exchangeLine } from './exchange-view.js';
import { formatTime } from './measures.js';
import { anchorOf, needsAttention, statusLabel } from './statuses.js';

/** How much of a test is shown: its first failure only, all but headers and bodies, or everything. */
export type Depth = 'name' | 'brief' | 'full';

const MAX_FAILURES = 20;
const MAX_CHECKS = 200;
const MAX_EXCHANGES = 50;
const MAX_TEXT_LENGTH = 2000;

export function testView(test: TestResult, index: number, depth: Depth, isOpen: boolean): Markup {
  const time = test.status !== 'skipped' && formatTime(test.durationMs);
  const inside = depth === 'name' ? firstFailure(test) : details(test, depth);
  return markup`<details class="test ${test.status}" id="${anchorOf(index)}"${isOpen && markup` open`}>
    <summary>${statusLabel(test.status)} ${isolated(shorten(test.name, 500))} <small>${time}</small></summary>
    <div>${inside}</div>
  </details>`;
}

function firstFailure({ failures: [first] }: TestResult): Markup {
  return markup`${first && markup`<p>${shorten(describeFailure(first), 200)}</p>`}<p class="note">Details are in results.json.</p>`;
}

function details(test: TestResult, depth: Depth): Content {
  const { file, line, bug, tags = [], skipReason } = test;
  const facts = [line > 0 ? `${file}:${line}` : file, bug !== undefined && `bug ${bug}`, ...tags];
  const kinds = [...groupBy(test.failures, kindOf).values()];
  const shownKinds = kinds.slice(0, MAX_FAILURES);
  const failures = shownKinds.flatMap((alike) => alike.slice(0, 1));
  const checks = atMost(MAX_CHECKS, test.checks, ({ ok }) => !ok);
  const failing = new Set(failures.map(({ exchange = -1 }) => test.exchanges[exchange]));
  const exchanges = atMost(MAX_EXCHANGES, test.exchanges, (exchange) => failing.has(exchange));
  const exchangeView = (exchange: Exchange): Content => {
    if (depth !== 'full') return exchangeLine(exchange);
    const itsFailures = failures.filter((failure) => test.exchanges[failure.exchange ?? -1] === exchange);
    return [exchangeDetails(exchange, needsAttention(test)), markedBody(exchange, itsFailures)];
  };
  return [
    markup`<p class="note">${facts.filter(Boolean).join(' · ')}</p>`,
    skipReason !== undefined && markup`<p>${isolated(skipReason)}</p>`,
    checks.length > 0 && markup`<ul class="checks">${checks.map(checkView)}</ul>`,
    leftOut(test.checks.length - checks.length, 'more check'),
    failures.map((failure, index) => failureView(failure, (shownKinds[index]?.length ?? 1) - 1, depth)),
    leftOut(kinds.slice(MAX_FAILURES).flat().length, 'more failure'),
    exchanges.map(exchangeView),
    leftOut(test.exchanges.length - exchanges.length, 'more request'),
  ];
}

/** One bug often fails every item of a list in the same way: that is shown once. */
function kindOf({ path, message, expected, actual, exchange, line }: Failure): string {
  return JSON.stringify([path.replace(/\[\d+\]/g, '[*]'), message, expected, actual, exchange, line]);
}

/** Keeps the order, and drops the items that matter last. */
function atMost<Item>(limit: number, items: Item[], matters: (item: Item) => boolean): Item[] {
  if (items.length <= limit) return items;
  let room = limit - items.filter(matters).length;
  return items.filter((item) => matters(item) || room-- > 0).slice(0, limit);
}

function leftOut(count: number, noun: string): Content {
  return count > 0 && markup`<p class="note">${counted(count, noun)} in results.json.</p>`;
}

function checkView({ description, ok, skipped }: Check): Markup {
  const text = sentence(shorten(description, 500));
  if (skipped) return markup`<li class="note">Skipped: ${text}</li>`;
  return ok ? markup`<li><i>✓</i> ${text}</li>` : markup`<li class="failed"><i>✗</i> Not met: ${text}</li>`;
}

function failureView(
  { path, message, expected, actual, line, output }: Failure,
  repeats: number,
  depth: Depth,
): Markup {
  const value = (name: string, text: string | undefined): Markup =>
    markup`<dt>${name}</dt><dd>${text === undefined ? 'nothing' : markup`<code>${shorten(text, MAX_TEXT_LENGTH)}</code>`}</dd>`;
  const isInMessage = (text: string | undefined): boolean => text === undefined || message.includes(text);
  const hasValues = !isInMessage(expected) || !isInMessage(actual);
  return markup`<div class="failure">
    <p>${path !== '' && markup`<code>${path}</code> `}${sentence(shorten(message, MAX_TEXT_LENGTH))}
      ${repeats > 0 && markup`<small>· and in ${counted(repeats, 'more item')}</small>`}
      ${line !== undefined && markup`<small>· line ${line}</small>`}</p>
    ${hasValues && markup`<dl>${value('Expected', expected)}${value('Received', actual)}</dl>`}
    ${depth === 'full' && output !== undefined && codeBlock(shorten(output, 4 * MAX_TEXT_LENGTH))}
  </div>`;
}

function markedBody({ response }: Exchange, failures: readonly Failure[]): Content {
  const inBody = failures.filter(({ subject }) => subject === 'body');
  const lines = response && inBody.length > 0 ? markBody(response.body.text, inBody) : undefined;
  return (
    lines && markup`<h4>Where the response differs</h4><pre class="marked">${lines.map(markedLine)}</pre>`
  );
}

// Each line carries its own line break and sign, so the marks survive without styles or colour.
function markedLine({ kind, text, failures }: MarkedLine<Failure>): Markup {
  if (kind === 'plain') return markup`<span>  ${text}${'\n'}</span>`;
  if (kind === 'fold') return markup`<i>  ${text}${'\n'}</i>`;
  const notes = failures.map(({ expected, message }) =>
    expected === undefined ? message : `expected ${expected}`,
  );
  const note = kind === 'missing' ? 'missing' : shorten(notes.join('; '), 200);
  return markup`<mark>${kind === 'missing' ? '+' : '!'} ${text}  <em>← ${note}</em>${'\n'}</mark>`;
}
