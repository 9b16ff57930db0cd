import { numberFrom } from '../json.js';
import type { Template } from '../template.js';

export const LITERAL_TAG = '!literal';

/** What is kept of a parsed config or suite. `null` stands where nothing is written. */
export type YamlNode = YamlScalar | YamlList | YamlMap | YamlAlias | null;

interface Placed {
  /** An offset into the file's text. */
  start: number;
  anchor: string | undefined;
}

export interface YamlScalar extends Placed {
  kind: 'scalar';
  end: number;
  /** Without its quotes and escapes, and before it is given a type. */
  text: string;
  isPlain: boolean;
  value: Template;
}

export interface YamlList extends Placed {
  kind: 'list';
  items: YamlNode[];
}

export interface YamlMap extends Placed {
  kind: 'map';
  pairs: YamlPair[];
}

export interface YamlPair {
  key: YamlNode;
  value: YamlNode;
}

export interface YamlAlias extends Placed {
  kind: 'alias';
  name: string;
}

/** What JSON would not write as a number stays text: 01234 is a zip code, and +385911234 a phone number. */
export function numberOrText(text: string): Template {
  return /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/.test(text) ? numberFrom(text) : text;
}
