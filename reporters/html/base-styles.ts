/** What report.html and docs.html share. Only the reader's own fonts are used, so nothing is fetched. */
export const BASE_STYLES = `
:root {
  --page: #f7f6f2; --card: #fff; --sunken: #f5f4f0; --line: #e2dfd7; --ink: #1d2126; --soft: #5b626b;
  --link: #1f5590; --bar: #35618f; --bar-soft: #bccde0;
  --passed: #1b7048; --passed-tint: #e9f4ed; --failed: #b3261e; --failed-tint: #fcedeb;
  --known-bug: #875600; --known-bug-tint: #fcf3dd; --skipped: #636a73;
  --passed-fill: #2f9164; --failed-fill: #d0382e; --known-bug-fill: #e2a52b; --skipped-fill: #b4b8bd;
  --serif: "Iowan Old Style", Charter, "Sitka Heading", Cambria, Georgia, "Noto Serif", serif;
  --sans: -apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Noto Sans", system-ui, sans-serif;
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "Noto Sans Mono", "DejaVu Sans Mono", monospace;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #131619; --card: #1b1f23; --sunken: #15181b; --line: #30363c; --ink: #e9e7e2; --soft: #a2a9b1;
    --link: #8fbbec; --bar: #7fa9d8; --bar-soft: #3a5069;
    --passed: #6fcf9b; --passed-tint: #172b21; --failed: #ff968c; --failed-tint: #361d1c;
    --known-bug: #ebbd5e; --known-bug-tint: #30270f; --skipped: #a2a9b1;
    --passed-fill: #3fa675; --failed-fill: #ea5d52; --skipped-fill: #5f666e;
  }
  .logo { background: #fff; padding: 8px 12px; border-radius: 6px; box-sizing: content-box; }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
html { -webkit-text-size-adjust: 100%; }
body {
  max-width: 1080px; margin: 0 auto; padding: 44px 32px 48px; background: var(--page); color: var(--ink);
  font: 15px/1.55 var(--sans); overflow-wrap: anywhere;
}
h1, h2, h3, h4, p, ul, ol, dl, dd, pre { margin: 0; }
h1, h2 { font-family: var(--serif); font-weight: 600; line-height: 1.18; letter-spacing: -.012em; }
h1 { font-size: 34px; }
h2 { font-size: 23px; }
b, th { font-weight: 600; }
a { color: var(--link); text-underline-offset: 3px; text-decoration-thickness: 1px; }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px; border-radius: 3px; }
code, pre { font: 12.5px/1.6 var(--mono); }
pre { padding: 10px 14px; border-radius: 6px; background: var(--sunken); white-space: pre-wrap; tab-size: 2; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 8px 16px 8px 0; text-align: left; border-top: 1px solid var(--line); }
th:last-child, td:last-child { padding-right: 0; }
thead th { border: 0; color: var(--soft); font-size: 12.5px; font-weight: 500; overflow-wrap: normal; }
tbody th { font-weight: 400; }
summary { cursor: pointer; list-style: none; }
summary::-webkit-details-marker { display: none; }
summary::after {
  content: ""; flex: none; align-self: center; width: 6px; height: 6px; margin: 0 3px 0 4px;
  border: solid var(--soft); border-width: 0 1.5px 1.5px 0; transform: rotate(-45deg);
}
[open] > summary::after { transform: translateY(-2px) rotate(45deg); }
input[type=search] {
  min-width: 0; padding: 7px 12px; border: 1px solid var(--line); border-radius: 6px;
  background: var(--card); color: inherit; font: inherit;
}
::placeholder { color: var(--soft); }
.masthead { display: flex; justify-content: space-between; align-items: center; gap: 16px 32px; margin-bottom: 26px; }
.masthead h1 { margin: 4px 0 8px; }
.logo { flex: none; max-width: 220px; object-fit: contain; }
.eyebrow, .facts, .note, small, footer { color: var(--soft); }
.eyebrow b { color: var(--ink); }
.facts, .note, small, footer { font-size: 13px; }
.card { border: 1px solid var(--line); border-radius: 10px; background: var(--card); }
.method { font: 600 12px var(--mono); white-space: nowrap; }
.code { font: 600 12px/1.7 var(--mono); padding: 0 7px; border-radius: 4px; white-space: nowrap; background: var(--sunken); }
footer { margin-top: 56px; padding-top: 16px; border-top: 1px solid var(--line); }
@media screen and (max-width: 700px) {
  body { padding: 24px 14px; }
  h1 { font-size: 27px; }
  .masthead { flex-direction: column-reverse; align-items: flex-start; }
}
@page { margin: 16mm 14mm; }
@media print {
  :root { --page: #fff; }
  body { max-width: none; padding: 0; font-size: 13px; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
  nav, search, summary::after { display: none !important; }
  h2, h3, h4, summary { break-after: avoid; }
  tr, summary { break-inside: avoid; }
  a { color: inherit; text-decoration: none; }
  footer { margin-top: 24px; }
}
`;
