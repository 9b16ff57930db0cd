import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { expect, it } from 'vitest';
import { junitXml } from '../../reporters/junit.js';
import { failed, mixedTests, passed, results } from './samples.js';

function parse(input) {
  const xml = junitXml(input);
  expect(XMLValidator.validate(xml)).toBe(true);
  // The characters that XML 1.0 allows.
  expect(xml).toMatch(/^[\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]*$/u);
  const isArray = (name) => name === 'testsuite' || name === 'testcase';
  return new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    htmlEntities: true,
    isArray,
  }).parse(xml).testsuites;
}

it('has the counts, places and failures that CI servers read', () => {
  const root = parse(results(mixedTests()));
  expect(root).toMatchObject({
    name: 'Ticketing API',
    tests: '5',
    failures: '1',
    errors: '0',
    skipped: '2',
    time: '1.200',
  });
  const [events, tickets] = root.testsuite;
  expect(events).toMatchObject({
    name: 'Events',
    tests: '3',
    skipped: '1',
    timestamp: '2027-05-16T07:30:00',
  });
  expect(events.testcase[2].skipped).toEqual({ message: 'needs a printer' });
  expect(tickets.testcase).toMatchObject([
    {
      ...{
        name: 'sells a ticket',
        classname: 'Tickets',
        file: 'suites/tickets.yaml',
        line: '3',
        time: '0.005',
      },
      failure: {
        message: 'seats: expected 2, got 3',
        '#text': expect.stringContaining('at suites/tickets.yaml:9'),
      },
    },
    { skipped: { message: 'known bug 412' } },
  ]);
});

it('stays well-formed with control characters, half a surrogate pair and markup', () => {
  const message = 'a\0b\x1b[31m\uFFFF\uD83D ]]> <x a="1">&amp;\n🎫';
  const [{ testcase }] = parse(results([failed(message, { failures: [{ path: '', message }] })])).testsuite;
  expect(testcase[0].name).toBe('a␀b␛[31m\uFFFD\uFFFD ]]> <x a="1">&amp;\n🎫');
  expect(testcase[0].failure.message).toBe(testcase[0].name);
});

it('tells tests of one name apart', () => {
  const [{ testcase }] = parse(results(['a', 'a (2)', 'a', 'a'].map((name) => passed(name)))).testsuite;
  expect(testcase.map(({ name }) => name)).toEqual(['a', 'a (2)', 'a (3)', 'a (4)']);
});

it('reports a run that stopped as an error, but not an empty shard', () => {
  const stopped = parse(results([passed('a')], { complete: false, stoppedBecause: 'it was interrupted' }));
  expect(stopped).toMatchObject({ tests: '2', errors: '1' });
  expect(stopped.testsuite[1].testcase[0].error.message).toBe('the run did not finish: it was interrupted');
  expect(parse(results([], { shard: { index: 3, total: 3 } }))).toMatchObject({ tests: '0', errors: '0' });
});
