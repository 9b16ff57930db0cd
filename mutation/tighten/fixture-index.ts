import { isJsonObject, textOf, type Json, type JsonObject } from '../../core/json.js';
import type { FixtureValues } from '../../fixtures/seed.js';

/** A value that more fixtures have says nothing about which of them a response shows. */
const MOST_HOLDERS = 40;

export interface Holder {
  fixture: string;
  /** Such as `address.city`. */
  property: string;
}

const indexes = new WeakMap<FixtureValues, Map<string, Holder[]>>();

/** The fixtures' properties that have this value. */
export function holdersOf(value: Json, fixtures: FixtureValues | undefined): Holder[] {
  if (!fixtures) return [];
  const index = indexes.get(fixtures) ?? indexOf(fixtures);
  indexes.set(fixtures, index);
  const holders = index.get(textOf(value)) ?? [];
  return holders.length > MOST_HOLDERS ? [] : holders;
}

function indexOf(fixtures: FixtureValues): Map<string, Holder[]> {
  const index = new Map<string, Holder[]>();
  const add = (fixture: string, properties: JsonObject, prefix: string): void => {
    for (const [key, value] of Object.entries(properties)) {
      if (isJsonObject(value)) {
        if (value.$ref === undefined) add(fixture, value, `${prefix}${key}.`);
        continue;
      }
      const holders = index.get(textOf(value)) ?? [];
      index.set(textOf(value), holders);
      if (holders.length <= MOST_HOLDERS) holders.push({ fixture, property: prefix + key });
    }
  };
  for (const name of fixtures.names()) add(name, fixtures.get(name) ?? {}, '');
  return index;
}

/** `starts_at` in a response is `startsAt` in a fixture. */
export function spellingsOf(key: string): string[] {
  if (key === '@id') return ['id'];
  return [...new Set([key, key.replace(/[_-](\w)/g, (_gap, letter: string) => letter.toUpperCase())])];
}
