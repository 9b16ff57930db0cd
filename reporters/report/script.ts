/** Search and filters. The page is whole without it, so their controls stay hidden until it runs. */
export const REPORT_SCRIPT = `
const controls = document.querySelector('search');
const field = controls?.querySelector('input');
const buttons = [...document.querySelectorAll('search button')];
const suites = [...document.querySelectorAll('.suite')].map((element) => ({ element, wasOpen: element.open }));
const texts = new WeakMap();
let status = '';

function textOf(test, suite) {
  if (!texts.has(test)) texts.set(test, (suite.querySelector('h3').textContent + ' ' + test.textContent).toLowerCase());
  return texts.get(test);
}

function filter() {
  const words = field.value.toLowerCase().split(/\\s+/).filter(Boolean);
  const isFiltered = words.length > 0 || status !== '';
  let found = 0;
  for (const { element, wasOpen } of suites) {
    const before = found;
    for (const test of element.querySelectorAll('.test')) {
      const fits = (!status || test.classList.contains(status)) && words.every((word) => textOf(test, element).includes(word));
      test.hidden = !fits;
      if (fits) found += 1;
    }
    element.hidden = found === before;
    element.open = isFiltered || wasOpen;
  }
  for (const button of buttons) button.setAttribute('aria-pressed', button.value === status);
  const message = found === 1 ? '1 test matches.' : (found || 'No') + ' tests match.';
  document.getElementById('found').textContent = isFiltered ? message : '';
}

function reveal(hash) {
  const test = document.getElementById(hash.slice(1));
  if (!test?.matches('.test')) return;
  if (test.hidden) {
    field.value = status = '';
    filter();
  }
  test.open = test.closest('.suite').open = true;
  test.scrollIntoView();
}

if (controls) {
  controls.hidden = false;
  field.addEventListener('input', filter);
  for (const button of buttons) {
    button.addEventListener('click', () => {
      status = button.value;
      filter();
    });
  }
  for (const link of document.querySelectorAll('.attention a')) link.addEventListener('click', () => reveal(link.hash));
  reveal(location.hash);
}
`;
