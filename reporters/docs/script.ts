/** Narrows the page and its contents to the requests that have every word of the search. */
export const DOCS_SCRIPT = `
const controls = document.querySelector('search');
const field = controls.querySelector('input');
const entries = [...document.querySelectorAll('nav li')].map((entry) => ({
  entry,
  section: document.getElementById(entry.firstElementChild.hash.slice(1)),
}));

controls.hidden = false;
field.addEventListener('input', () => {
  const words = field.value.toLowerCase().split(/\\s+/).filter(Boolean);
  let found = 0;
  // Backwards, so that a folder is judged after what is in it.
  for (const { entry, section } of [...entries].reverse()) {
    const isRequest = section.matches('.request');
    const text = isRequest ? section.textContent.toLowerCase() : '';
    const fits = words.every((word) => text.includes(word)) || section.querySelector('.request:not([hidden])') !== null;
    entry.hidden = section.hidden = !fits;
    if (isRequest && fits) found += 1;
  }
  const message = found === 1 ? '1 request matches.' : (found || 'No') + ' requests match.';
  document.getElementById('found').textContent = words.length > 0 ? message : '';
});
`;
