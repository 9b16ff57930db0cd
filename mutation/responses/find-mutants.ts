import { isJsonObject, textOf } from '../../core/json.js';
import type { Target } from './bodies.js';
import { targetsOf, type Mutant, type Subject } from './mutant.js';
import { OPERATORS } from './operators.js';
import { formatPlace } from './places.js';
import { pairsOf, type RecordedJob, type RecordedTest, type Recording, type Sighting } from './recording.js';

/** A response that a mutant changes, and the test that got it. */
export interface Site {
  job: RecordedJob;
  test: RecordedTest;
  sighting: Sighting;
}

export interface FoundMutant extends Mutant {
  /** In the order of the suites. Never empty. */
  sites: Site[];
}

const keyOf = (
  { operation, exchange }: Sighting,
  { subject, place }: Target & { subject: Subject },
): string => `${operation} ${exchange.response.status} ${subject} ${formatPlace(place)}`;

/** Every mutant that changes a recorded response. `again` is a second recording, which shows what is volatile. */
export function findMutants(recording: Recording, again: Recording): FoundMutant[] {
  const { volatile, fleeting, steady } = compare(recording, again);
  const mutants = new Map<string, FoundMutant>();
  for (const site of sitesIn(recording)) {
    const { operation, exchange } = site.sighting;
    for (const target of targetsOf(exchange.response)) {
      const key = keyOf(site.sighting, target);
      if (fleeting.has(key)) continue;
      for (const operator of target.operators) {
        const name = `${key} ${operator.name} ${operator.effect}`;
        const known = mutants.get(name);
        if (known?.sites.at(-1) === site || (operator.isOfValue && volatile.has(key))) continue;
        if (operator.change(target.value) === undefined) continue;
        // Items that have nothing steady in them have no order that a test could know.
        if (
          !known &&
          operator === OPERATORS.reordered &&
          !steady.some((other) => other.startsWith(`${key}[*]`))
        )
          continue;
        if (known) known.sites.push(site);
        else
          mutants.set(name, {
            operation,
            status: exchange.response.status,
            subject: target.subject,
            place: target.place,
            operator,
            sites: [site],
          });
      }
    }
  }
  return [...mutants.values()];
}

export function sitesIn(recording: Recording): Site[] {
  return recording.flatMap((job) =>
    job.tests.flatMap((test) => test.sightings.map((sighting) => ({ job, test, sighting }))),
  );
}

interface Comparison {
  /** The places whose values differ. */
  volatile: Set<string>;
  /** Those that only one recording has, such as keys that are random ids. */
  fleeting: Set<string>;
  /** Those of scalars that stay the same. */
  steady: string[];
}

function compare(recording: Recording, again: Recording): Comparison {
  const [volatile, unpaired, paired, scalars] = [
    new Set<string>(),
    new Set<string>(),
    new Set<string>(),
    new Set<string>(),
  ];
  const valuesOf = (sighting: Sighting, namedAs: Sighting): Map<string, string> => {
    const values = new Map<string, string>();
    for (const target of targetsOf(sighting.exchange.response)) {
      const [key, { value }] = [keyOf(namedAs, target), target];
      const isScalar = !Array.isArray(value) && !isJsonObject(value);
      if (isScalar) scalars.add(key);
      // Each stage has a port of its own.
      const text = isScalar
        ? textOf(value).replaceAll(sighting.baseUrl, '')
        : Array.isArray(value)
          ? value.length
          : '';
      values.set(key, `${values.get(key) ?? ''}\n${text}`);
    }
    return values;
  };
  for (const [first, second] of pairsOf(recording, again)) {
    const others = valuesOf(second, first);
    for (const [key, values] of valuesOf(first, first)) {
      (others.has(key) ? paired : unpaired).add(key);
      if (others.get(key) !== values) volatile.add(key);
    }
  }
  return {
    volatile,
    fleeting: new Set([...unpaired].filter((key) => !paired.has(key))),
    steady: [...scalars].filter((key) => !volatile.has(key)),
  };
}
