import { own, type Json, type JsonObject } from '../../core/json.js';
import { exactly, oneOrMore, split, type Atom } from '../pattern/text-split.js';
import { decodedOrAsIs, listOf, objectOf, type Documents } from './documents.js';

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace', 'query'];
const SEGMENT = oneOrMore((code) => code !== 0x2f);

/** API Platform serves each path with a format after it too, and leaves that out of its documents. */
export const FORMAT_SUFFIX = /\.(?:json|jsonld|jsonhal|jsonapi|jsonproblem|xml|yaml|csv|html)$/;

export interface Operation {
  /** Such as `GET /events/{id}`. */
  name: string;
  method: string;
  parameters: JsonObject[];
  requestBody: JsonObject;
  /** By status: `200`, `4XX` or `default`. */
  responses: Map<string, JsonObject>;
  /** The paths of its servers, and the empty one. */
  bases: string[];
  template: PathTemplate;
}

export interface Route {
  operation: Operation;
  /** The path parameters, decoded. */
  values: Map<string, string>;
}

class PathTemplate {
  readonly #atoms: Atom[] = [];
  readonly #starts = new Map<string, number>();
  /** Sorts `/events/featured` before `/events/{id}.csv`, and that before `/events/{id}`. */
  readonly rank: string;

  constructor(written: string) {
    const text = withoutEndSlash(written.replace(/\.\{_format\}|\{\._format\}/, ''));
    for (const [index, part] of text.split(/\{([^{}]+)\}/).entries()) {
      if (index % 2 === 1) this.#starts.set(part, this.#atoms.push(...SEGMENT) - SEGMENT.length);
      else if (part !== '') this.#atoms.push(exactly(readable(part)));
    }
    const rankOf = (segment: string): number =>
      !segment.includes('{') ? 0 : /^\{[^{}]+\}$/.test(segment) ? 2 : 1;
    this.rank = text.split('/').map(rankOf).join('');
  }

  match(path: string): Map<string, string> | undefined {
    const [first] = this.#atoms;
    const offsets = first?.fits(path, 0) === false ? undefined : split(path, this.#atoms);
    const valueFrom = (start: number): string =>
      decodedOrAsIs(path.slice(offsets?.[start], offsets?.[start + SEGMENT.length]));
    return offsets && new Map([...this.#starts].map(([name, start]) => [name, valueFrom(start)]));
  }
}

const withoutEndSlash = (path: string): string => (path.endsWith('/') ? path.slice(0, -1) : path);

/** Decodes all but `%2F` and `%25`, which would change where segments end or be decoded twice. */
const readable = (path: string): string => path.replace(/(?:%(?!2F|25)[\da-f]{2})+/gi, decodedOrAsIs);

export function readOperations(documents: Documents, basePath: string): Operation[] {
  return Object.entries(documents.resolve(documents.root.paths)).flatMap(([path, written]) => {
    if (!path.startsWith('/')) return [];
    const item = documents.resolve(written);
    const template = new PathTemplate(path);
    return Object.keys(item)
      .filter((key) => METHODS.includes(key))
      .map((key): Operation => {
        const definition = documents.resolve(item[key]);
        const parameters = [...listOf(item.parameters), ...listOf(definition.parameters)].map((one) =>
          documents.resolve(one),
        );
        const responses = Object.entries(documents.resolve(definition.responses))
          .filter(([status]) => !status.startsWith('x-'))
          .map(([status, response]) => [status.replace(/xx$/, 'XX'), documents.resolve(response)] as const);
        const bases = [
          ...listOf(definition.servers ?? item.servers ?? documents.root.servers).flatMap(pathsOfServer),
          '',
        ];
        const method = key.toUpperCase();
        return {
          name: `${method} ${path}`,
          method,
          // An operation's parameter replaces the path's of the same name.
          parameters: [
            ...new Map(parameters.map((one) => [JSON.stringify([one.in, one.name]), one])).values(),
          ],
          requestBody: documents.resolve(definition.requestBody),
          responses: new Map(responses),
          bases: [...new Set([...bases.map((base) => withoutEndSlash(basePath) + base), ...bases])],
          template,
        };
      });
  });
}

function pathsOfServer(server: Json): string[] {
  const { url, variables } = objectOf(server);
  let urls = typeof url === 'string' ? [url] : [];
  for (const [name, variable] of Object.entries(objectOf(variables))) {
    const choices = [own(objectOf(variable), 'default'), ...listOf(own(objectOf(variable), 'enum'))];
    const texts = choices.filter((choice) => typeof choice === 'string');
    if (texts.length > 0)
      urls = [
        ...new Set(urls.flatMap((one) => texts.map((text) => one.replaceAll(`{${name}}`, () => text)))),
      ];
  }
  return urls.map((one) => withoutEndSlash(readable(one.replace(/^(?:[^/]*\/\/[^/]*|\.?\/?)\/?/, '/'))));
}

/** The operations of any method whose path this is, the most specific first. */
export function routesTo(pathname: string, operations: readonly Operation[]): Route[] {
  const path = withoutEndSlash(readable(pathname));
  const routes: (Route & { order: string })[] = [];
  for (const [variant, candidate] of [...new Set([path, path.replace(FORMAT_SUFFIX, '')])].entries()) {
    for (const operation of operations) {
      for (const base of operation.bases) {
        const values = candidate.startsWith(base)
          ? operation.template.match(candidate.slice(base.length))
          : undefined;
        const order = base.replace(/\/[^/]*/g, '0') + operation.template.rank + String(variant);
        if (values) routes.push({ operation, values, order });
      }
    }
  }
  return routes.sort((one, other) => one.order.localeCompare(other.order));
}

/** The entry of `responses` that a status falls under. */
export function documentedStatus({ responses }: Operation, status: number): string | undefined {
  return [String(status), `${Math.floor(status / 100)}XX`, 'default'].find((key) => responses.has(key));
}
