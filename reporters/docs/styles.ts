export const DOCS_STYLES = `
body { max-width: 1180px; }
.masthead { padding-bottom: 24px; border-bottom: 1px solid var(--line); }
.columns { display: grid; grid-template-columns: 260px minmax(0, 1fr); align-items: start; gap: 44px; }
nav { position: sticky; top: 0; max-height: 100vh; margin: -12px -4px 0; padding: 12px 4px 24px; overflow-y: auto; font-size: 13.5px; }
nav input { width: 100%; margin-bottom: 12px; }
nav ul { padding: 0; list-style: none; }
nav .group .group, nav .group > ul > .group ~ li:not(.group) { margin-top: 4px; }
nav .group .group { padding-left: 10px; border-left: 1px solid var(--line); }
nav a { display: flex; align-items: baseline; gap: 6px; padding: 3px 0; color: inherit; text-decoration: none; }
nav a:hover bdi { text-decoration: underline; }
nav .group { margin-top: 10px; }
nav .group > a { font-weight: 600; }
nav .method { flex: none; min-width: 46px; font-size: 10.5px; }
.method { color: var(--soft); }
[data-method=GET] { color: var(--passed); }
[data-method=POST] { color: var(--link); }
[data-method=PUT], [data-method=PATCH] { color: var(--known-bug); }
[data-method=DELETE] { color: var(--failed); }

.folder { margin-top: 44px; scroll-margin-top: 16px; }
.folder .folder { margin-top: 30px; }
main > :first-child { margin-top: 0; }
.folder > .title { font: 600 25px/1.25 var(--serif); }
.folder .folder > .title { font-size: 20px; }
.request { margin-top: 16px; padding: 20px 24px 22px; scroll-margin-top: 16px; }
.request > .title { margin: 0; font: 600 17px/1.35 var(--sans); letter-spacing: 0; }
.address { display: flex; align-items: baseline; gap: 12px; margin-top: 10px; padding: 8px 14px; border-radius: 6px; background: var(--sunken); }
.address + .note { margin-top: 6px; }
.part { margin-top: 18px; }
.label { margin-bottom: 5px; color: var(--soft); font-size: 12.5px; break-after: avoid; }
.fields th { width: 32%; }
.fields th, .fields td { padding-block: 5px; vertical-align: baseline; }
.fields th code { font-weight: 600; }
.fields .prose { margin: 0; color: var(--soft); font-size: 13.5px; }
.notes { padding-left: 18px; font-size: 14px; }
.notes ::marker { color: var(--soft); }
.notes .comment { margin-left: -18px; list-style: none; color: var(--soft); font-style: italic; }
.saved { margin-top: 6px; border: 1px solid var(--line); border-radius: 6px; }
.saved summary { display: flex; align-items: baseline; gap: 10px; padding: 7px 14px; font-size: 14px; }
.saved summary span { flex: 1; }
.saved .code { white-space: normal; }
.saved pre { margin: 0 14px 12px; }

.prose { margin-top: 12px; max-width: 76ch; }
.prose > * + *, .prose blockquote > * + * { margin-top: 10px; }
.prose .subheading { margin-top: 18px; }
.prose ul, .prose ol { padding-inline-start: 22px; }
.prose :not(pre) > code { padding: 1px 4px; border-radius: 4px; background: var(--sunken); }
.prose blockquote { margin-inline: 0; margin-bottom: 0; padding-inline-start: 14px; border-inline-start: 2px solid var(--line); color: var(--soft); }
.prose hr { border: 0; border-top: 1px solid var(--line); }

@media screen and (max-width: 860px) {
  .columns { grid-template-columns: minmax(0, 1fr); gap: 24px; }
  nav { position: static; max-height: 45vh; border-bottom: 1px solid var(--line); }
  .request { padding-inline: 14px; }
}
@media print {
  .columns { display: block; }
  .folder { margin-top: 26px; }
  .saved::details-content { content-visibility: visible; }
  .title, .address { break-after: avoid; }
}
`;
