import type { Location } from 'mutation-testing-report-schema/api';
import type { HttpResponse } from '../../core/exchange.js';
import { isJsonObject, stringifyJson, textOf, tryParseJson, type Json } from '../../core/json.js';
import type { Secrets } from '../../core/redaction/secrets.js';
import { bodyOf } from './bodies.js';
import { targetsOf, type Mutant } from './mutant.js';
import { DROP, EVERY, formatPlace, valuesIn, type Place } from './places.js';

/** More of a list is shown only where an item has a place that the others lack. */
const ITEMS_SHOWN = 2;

/** A response as the "source" of a mutation report, with its secrets masked, and where each mutant is in it. */
export class Listing {
  readonly #lines: string[] = [];
  readonly #spots = new Map<string, { location: Location; value: Json }>();
  readonly #secrets: Secrets;

  constructor(response: HttpResponse, secrets: Secrets) {
    this.#secrets = secrets;
    for (const { subject, place, value } of targetsOf(response)) {
      if (subject === 'body') break;
      const label = subject === 'status' ? 'status' : String(place[0]);
      this.#print(
        typeof value === 'string' ? secrets.maskHeader(label, value) : value,
        `${subject} ${formatPlace(place)}`,
        `// ${label}: `,
        '',
      );
    }
    const body = bodyOf(response);
    if (body)
      this.#printValue(tryParseJson(secrets.maskFields(stringifyJson(body.value))) ?? '…', [], '', '');
  }

  get text(): string {
    return this.#lines.join('\n');
  }

  /** Where the mutant is, and what it puts there. */
  locate({ subject, place, operator }: Mutant): { location: Location; replacement: string } {
    // XML has no positions in its places, and is shown with its repeated elements as lists.
    const wanted = `${subject} ${formatPlace(place)}`;
    const spot =
      this.#spots.get(wanted) ??
      [...this.#spots].find(([key]) => key.replace(/\[\*\]|\.#text$/g, '') === wanted)?.[1];
    const top = { line: 1, column: 1 };
    const changed = spot && operator.change(spot.value);
    const replacement =
      changed === undefined ? operator.effect : changed === DROP ? '' : stringifyJson(changed);
    return {
      location: spot?.location ?? { start: top, end: top },
      replacement: replacement.length > 300 ? `(${operator.effect})` : replacement,
    };
  }

  #printValue(value: Json, place: Place, before: string, after: string): void {
    const key = `body ${formatPlace(place)}`;
    const children = this.#childrenOf(value, place);
    if (children.length === 0) {
      this.#print(value, key, before, after);
      return;
    }
    const margin = '  '.repeat(place.length);
    const [open, close] = Array.isArray(value) ? ['[', ']'] : ['{', '}'];
    const start = { line: this.#lines.push(before + open), column: before.length + 1 };
    for (const [index, [step, child]] of children.entries()) {
      const label = step === EVERY ? '' : `${JSON.stringify(this.#secrets.maskValues(step))}: `;
      this.#printValue(
        child,
        [...place, step],
        `${margin}  ${label}`,
        index < children.length - 1 ? ',' : '',
      );
    }
    const left = Array.isArray(value) ? value.length - children.length : 0;
    if (left > 0) this.#lines.push(`${margin}  // and ${left} more`);
    const end = { line: this.#lines.push(margin + close + after), column: margin.length + 2 };
    if (!this.#spots.has(key)) this.#spots.set(key, { location: { start, end }, value });
  }

  #childrenOf(value: Json, place: Place): [Place[number], Json][] {
    if (isJsonObject(value)) return Object.entries(value);
    if (!Array.isArray(value)) return [];
    const seen = new Set<string>();
    const isNew = (item: Json): boolean => {
      const { size } = seen;
      for (const [inner] of valuesIn(item, place)) seen.add(formatPlace(inner));
      return seen.size > size;
    };
    return value.filter((item, index) => isNew(item) || index < ITEMS_SHOWN).map((item) => [EVERY, item]);
  }

  #print(unmasked: Json, key: string, before: string, after: string): void {
    // A mutant is made from the masked value: a secret with one letter changed would not be masked.
    const masked = this.#secrets.maskValues(stringifyJson(unmasked));
    const value = tryParseJson(masked) ?? textOf(masked);
    const line = this.#lines.push(before + masked + after);
    const location = {
      start: { line, column: before.length + 1 },
      end: { line, column: before.length + masked.length + 1 },
    };
    if (!this.#spots.has(key)) this.#spots.set(key, { location, value });
  }
}
