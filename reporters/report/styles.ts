const tone = (selector: string, name: string): string =>
  `${selector} { --tone: var(--${name}); --tint: var(--${name}-tint, var(--sunken)); --fill: var(--${name}-fill); }`;

export const REPORT_STYLES = `
${tone('.passed', 'passed')}
${tone('.failed', 'failed')}
${tone('.known-bug, .incomplete, .empty', 'known-bug')}
${tone('.skipped', 'skipped')}
main > section { margin-top: 48px; }
main > section > h2 + p { margin-top: 4px; color: var(--soft); }
main > section > .card { margin-top: 14px; }

main > .overview { margin-top: 0; overflow: hidden; }
.verdict { position: relative; display: flex; align-items: center; justify-content: space-between; gap: 20px 40px; padding: 26px 32px; background: var(--tint); }
/* The cut edge of an indenture. */
.verdict::after {
  content: ""; position: absolute; inset: 100% 0 auto; height: 6px;
  background: conic-gradient(from -45deg at bottom, var(--tint) 90deg, transparent 0) 0 0 / 12px 6px;
}
.verdict h2 { color: var(--tone); font-size: 38px; }
.verdict h2 + p { margin-top: 8px; max-width: 50ch; font-size: 16px; }
.totals { flex: none; display: flex; align-items: center; gap: 24px; }
.ring { flex: none; }
.ring circle { stroke: var(--fill); }
.ring text { fill: var(--ink); }
.totals ul { padding: 0; list-style: none; white-space: nowrap; line-height: 1.75; }
.totals li::before { content: ""; display: inline-block; width: 9px; height: 9px; margin-right: 9px; border-radius: 50%; background: var(--fill); }
.totals .none { color: var(--soft); }
.totals .none::before { background: none; box-shadow: inset 0 0 0 1px var(--skipped-fill); }
.figures { display: flex; flex-wrap: wrap; gap: 16px 28px; padding: 24px 32px 20px; }
.figures div { flex: 1 1 120px; }
.figures dt { color: var(--soft); font-size: 13px; }
.figures b { display: block; font: 600 24px/1.35 var(--serif); }
.figures a { color: inherit; text-decoration-color: var(--skipped-fill); }

main > .attention { margin-top: 32px; }
.attention ul { padding: 0; list-style: none; }
.attention li { display: flex; align-items: baseline; gap: 12px; padding: 12px 20px; }
.attention li + li { border-top: 1px solid var(--line); }
.attention li a { color: inherit; font-weight: 600; text-decoration-color: var(--skipped-fill); }
.attention li small { display: inline-block; }
.attention li p + p { color: var(--soft); font-size: 14px; }
.status { flex: none; width: 76px; color: var(--tone); font-size: 12.5px; white-space: nowrap; }

search { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; margin-top: 14px; }
search input { flex: 1 1 240px; }
search button { padding: 7px 13px; border: 1px solid var(--line); border-radius: 6px; background: var(--card); color: inherit; font: inherit; cursor: pointer; }
search button[aria-pressed=true] { border-color: var(--ink); background: var(--ink); color: var(--card); }
#found:not(:empty) { margin-top: 10px; }
.suite { overflow: hidden; }
main > section > .suite { margin-top: 10px; }
.suite summary { display: flex; align-items: baseline; gap: 12px; outline-offset: -2px; }
.suite summary:hover { background: var(--sunken); }
.suite > summary { padding: 12px 20px; }
.suite h3 { flex: 1; font-size: 15px; font-weight: 600; }
.suite > summary b { color: var(--tone); }
.suite > summary svg { flex: none; align-self: center; border-radius: 3px; }
.suite rect { fill: var(--fill); }
.test { border-top: 1px solid var(--line); }
.long .test { content-visibility: auto; contain-intrinsic-size: auto 42px; }
.test > summary { padding: 9px 20px; }
.test > summary small { margin-left: auto; white-space: nowrap; }
.test > div { display: grid; grid-template-columns: minmax(0, 1fr); gap: 12px; padding: 2px 20px 20px 108px; }
.checks { padding: 0; list-style: none; font-size: 14px; }
.checks li { padding-left: 22px; text-indent: -22px; }
.checks i { display: inline-block; width: 18px; color: var(--passed); font-style: normal; text-indent: 0; }
.checks .failed, .checks .failed i { color: var(--failed); font-weight: 600; }
.failure { display: grid; gap: 6px; padding: 10px 14px; border-radius: 6px; background: var(--tint); font-size: 14px; }
.failure > p > code { color: var(--tone); font-weight: 600; }
.failure small { white-space: nowrap; }
.failure dl { display: grid; grid-template-columns: auto minmax(0, 1fr); align-items: baseline; gap: 0 14px; }
.failure dt { color: var(--soft); font-size: 13px; }
.failure dd code { white-space: pre-wrap; }
.failure pre { background: var(--card); }
.exchange { border: 1px solid var(--line); border-radius: 6px; }
.exchange > summary, p.exchange { display: flex; align-items: baseline; gap: 10px; padding: 7px 14px; }
.exchange > summary code, p.exchange code { flex: 1; }
.exchange small { white-space: nowrap; }
.sides { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 14px; padding: 4px 14px 14px; }
.sides > div { display: grid; grid-template-columns: minmax(0, 1fr); align-content: start; gap: 6px; }
.test h4 { color: var(--soft); font-size: 12.5px; font-weight: 600; }
.test h4 + .marked { margin-top: -6px; }
.marked { padding: 8px 0; }
.marked > * { display: block; padding: 0 14px 0 30px; text-indent: -16px; }
.marked mark { background: var(--failed-tint); color: var(--failed); box-shadow: inset 3px 0 var(--failed-fill); }
.marked i { color: var(--soft); }
.marked em { font: 12.5px var(--sans); color: var(--ink); }

.sheet { padding: 8px 20px 6px; }
.sheet th, .sheet td { padding-block: 6px; }
.sheet .number { width: 1%; text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.sheet .method { display: inline-block; min-width: 48px; }
.sheet td { font-size: 13.5px; }
.sheet .plot { width: 34%; }
.plot svg { display: block; width: 100%; }
.plot .solid { fill: var(--bar); }
.plot .pale { fill: var(--bar-soft); }
.sheet .code { display: inline-block; margin: 1px 0; }
.sheet .hit { background: var(--passed-tint); color: var(--passed); }
.sheet .missed { background: none; outline: 1px dashed var(--skipped-fill); outline-offset: -1px; color: var(--soft); font-weight: 400; }
.sheet + .note { margin-top: 8px; }

@media screen and (max-width: 860px) {
  .verdict { flex-direction: column; align-items: flex-start; }
  .sides { grid-template-columns: minmax(0, 1fr); }
  .test > div { padding-left: 20px; }
}
@media screen and (max-width: 700px) {
  .verdict, .figures { padding-inline: 18px; }
  .verdict h2 { font-size: 29px; }
  .attention li { flex-direction: column; gap: 0; }
  .attention li, .suite > summary, .test > summary, .test > div, .sheet { padding-inline: 14px; }
  .suite > summary svg, .sheet .optional { display: none; }
  .sheet th, .sheet .method { display: inline-block; min-width: 48px; }
.sheet td { padding-right: 8px; }
  .sheet .plot { width: 22%; }
  .status { width: 66px; }
  .suite > summary small { max-width: 45%; text-align: right; }
  search input { flex-basis: 100%; }
  search button { padding: 6px 9px; font-size: 13px; }
  .sheet .method { display: block; }
}
@media print {
  main > section { margin-top: 28px; }
  .verdict, .figures { padding-inline: 22px; }
  .verdict h2 { font-size: 28px; }
  .verdict h2 + p { font-size: 14px; }
  .figures { column-gap: 12px; }
  .figures div { flex-basis: auto; }
  .figures dt, .figures small, footer { font-size: 11.5px; }
  .suite { overflow: visible; }
  .suite::details-content, .long .test { content-visibility: visible; }
  .test > summary { padding-block: 4px; break-after: auto; }
  .test[open] > summary, main > section > h2 + p { break-after: avoid; }
  .test > div { padding-left: 20px; }
  .sheet th, .sheet td { padding-block: 3px; }
  .overview, .failure, .attention li, .marked, #times, #mutation { break-inside: avoid; }
}
`;
