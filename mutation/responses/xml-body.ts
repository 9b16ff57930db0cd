import type { Json } from '../../core/json.js';
import type { MutableBody } from './bodies.js';
import { OPERATORS } from './operators.js';
import { formatPlace, type Place } from './places.js';

const TOKEN =
  /<!\[CDATA\[([^]*?)\]\]>|<!--[^]*?-->|<[?!][^>]*>|<\/[^>]*>|<([^\s/>]+)(?:[^>"']|"[^"]*"|'[^']*')*>|([^<]+)/dg;
const ATTRIBUTE = /([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/dg;

export interface XmlValue {
  /** The names of the elements around it, and `@name` for an attribute. */
  place: Place;
  start: number;
  end: number;
}

/** Well-formed XML. Values are changed in the text, since writing a parsed tree again would change more than one. */
export function xmlBody(text: string, value: Json): MutableBody {
  const values = valuesInXml(text);
  return {
    value,
    targets: () =>
      values.map(({ place, start, end }) => ({
        place,
        value: text.slice(start, end),
        operators: [OPERATORS.xml],
      })),
    changed(place, change) {
      const chosen = values.filter((found) => formatPlace(found.place) === formatPlace(place));
      if (chosen.length === 0) return undefined;
      return chosen.reduceRight(
        (rest, { start, end }) =>
          rest.slice(0, start) + (change(text.slice(start, end)) as string) + rest.slice(end),
        text,
      );
    },
  };
}

export function valuesInXml(text: string): XmlValue[] {
  const values: XmlValue[] = [];
  const open: string[] = [];
  for (const { 0: token, 1: data, 2: name, 3: characters, index, indices } of text.matchAll(TOKEN)) {
    if (name !== undefined) {
      for (const { 1: attribute = '', indices: spans } of token.matchAll(ATTRIBUTE)) {
        const [start = 0, end = 0] = spans?.[2] ?? spans?.[3] ?? [];
        if (!attribute.startsWith('xmlns'))
          values.push({ place: [...open, name, `@${attribute}`], start: index + start, end: index + end });
      }
      if (!token.endsWith('/>')) open.push(name);
    } else if (token.startsWith('</')) open.pop();
    else if ((data ?? characters ?? '').trim() !== '') {
      const [start = 0, end = 0] = indices?.[1] ?? indices?.[3] ?? [];
      values.push({ place: [...open], start, end });
    }
  }
  return values;
}
