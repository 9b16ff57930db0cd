import { isJsonObject, textOf, type Json } from '../../core/json.js';
import { formatPath, type Path } from '../../core/path.js';
import type { TemplateObject } from '../../core/template.js';
import { isNumber } from '../../matchers/numbers.js';
import type { RecordedCall } from './har.js';
import { targetOf } from './reported-request.js';

const ID_KEY = /^(@id|id|uuid|ulid|slug)$|(_id|Id|ID|Uuid)$/;
/** Long enough not to turn up in a request by chance. */
const DISTINCTIVE_LENGTH = 8;
const MAX_DEPTH = 6;

/** An id that a response gave. */
interface Offer {
  value: Json;
  /** What it is an id of, such as `ticket`. */
  noun: string;
  isLink: boolean;
  from: string | { header: string };
  /** The `capture` of the step that got it. */
  capture: TemplateObject;
  name?: string;
}

/** Lets later requests use the ids that this run's responses give, in place of the reporter's. */
export class Captures {
  readonly #offers = new Map<string, Offer[]>();
  readonly #names = new Set<string>();

  /** Notes a response's ids. Gives the step's `capture`, which fills as later requests use them. */
  offer({ request, json, location, status }: RecordedCall): TemplateObject {
    const capture: TemplateObject = {};
    const target = targetOf(request.url);
    const segments = target.replace(/\?.*/s, '').split('/');
    const add = (value: Json, noun: string, from: Offer['from']): void => {
      const text = textOf(value);
      const isLink = /^(\/|https?:)/.test(text);
      const key = isLink ? targetOf(text) : text;
      // What the request itself named, the response only repeats.
      if (status >= 400 || key === target || segments.includes(key)) return;
      const offer = { value, noun: isLink ? nounOf(key.split('/').at(-2)) : noun, isLink, from, capture };
      const earlier = this.#offers.get(key) ?? [];
      this.#offers.set(key, [
        ...earlier.filter((other) => other.capture === capture),
        offer,
        ...earlier.filter((other) => other.capture !== capture),
      ]);
    };
    const resource = nounOf(segments.findLast((segment) => /^\p{L}[\p{L}_-]*$/u.test(segment)));
    for (const [path, value] of idsIn(json ?? null, []))
      add(value, nounAt(path) ?? resource, formatPath(path));
    if (location !== undefined) add(location, resource, { header: 'Location' });
    return capture;
  }

  /** The target with placeholders for the ids in its path and its query. */
  inTarget(target: string): string {
    const [, path = '', query = ''] = /^([^?]*)(.*)$/s.exec(target) ?? [];
    const segments = path.split('/');
    const filledQuery = query.replace(/(?<=[?&])([^=&]+)=([^&]+)/g, (whole, name: string, value: string) => {
      const placeholder = this.placeholderFor(decoded(value), name);
      return placeholder === undefined ? whole : `${name}=${placeholder}`;
    });
    for (let length = segments.length; length > 2; length -= 1) {
      const link = this.#use(this.#offers.get(segments.slice(0, length).join('/'))?.[0]);
      if (link !== undefined) return [link, ...segments.slice(length)].join('/') + filledQuery;
    }
    return (
      segments
        .map((segment, index) => this.placeholderFor(decoded(segment), segments[index - 1] ?? '') ?? segment)
        .join('/') + filledQuery
    );
  }

  /** `label` is the key or path segment that the value stands under: a 7 is the ticket's id only under `tickets` or `ticketId`. */
  placeholderFor(value: Json, label: string, keepsType = false): string | undefined {
    const text = textOf(value);
    const fits = (offer: Offer): boolean =>
      (!keepsType || textOf([offer.value]) === textOf([value])) &&
      (offer.isLink || text.length >= DISTINCTIVE_LENGTH || offer.noun === nounOf(label));
    return this.#use(this.#offers.get(text)?.find(fits));
  }

  #use(offer: Offer | undefined): string | undefined {
    if (!offer) return undefined;
    if (offer.name === undefined) {
      const base = offer.isLink && !/^(env|fixtures)$/.test(offer.noun) ? offer.noun : `${offer.noun}Id`;
      offer.name = base;
      for (let count = 2; this.#names.has(offer.name); count += 1) offer.name = `${base}${count}`;
      this.#names.add(offer.name);
      offer.capture[offer.name] = offer.from;
    }
    return `{{${offer.name}}}`;
  }
}

function* idsIn(value: Json, path: Path): Generator<[Path, Json]> {
  const children = Array.isArray(value)
    ? [...value.entries()]
    : isJsonObject(value)
      ? Object.entries(value)
      : [];
  for (const [key, child] of children) {
    if (ID_KEY.test(String(key)) && (isNumber(child) || (typeof child === 'string' && child !== '')))
      yield [[...path, key], child];
  }
  if (path.length < MAX_DEPTH) for (const [key, child] of children) yield* idsIn(child, [...path, key]);
}

/** `ticket` for `ticketId` and for `ticket.id`. Nothing where the path has only the wrappers of a collection. */
function nounAt(path: Path): string | undefined {
  const keys = path.filter((step) => typeof step === 'string');
  const label = keys.findLast(
    (key) => !/^(@?id|uuid|ulid|slug|data|items?|results?|(hydra:)?member|_embedded)$/.test(key),
  );
  return label === undefined ? undefined : nounOf(label);
}

function nounOf(label = ''): string {
  const words = label
    .replace(/(_id|Id|ID|Uuid)s?(\[\])?$/, '')
    .replace(/[^\p{L}\d]+(.?)/gu, (_gap, letter: string) => letter.toUpperCase());
  return words.replace(/ies$/, 'y').replace(/(?<=ss|x|ch|sh)es$|(?<!s)s$/, '') || 'item';
}

const decoded = (text: string): string => new URLSearchParams(`=${text}`).get('') ?? text;
