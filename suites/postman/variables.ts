import type { Config } from '../../core/config.js';
import { UserError, type Position } from '../../core/errors.js';
import { isPlainObject, textOf, type Json } from '../../core/json.js';
import type { PostmanEntry, PostmanItem } from '../../core/postman-shapes.js';
import { displayPath, type SourceFile } from '../../core/source-file.js';
import { fill, type Variables } from '../../core/template.js';
import type { Project } from '../project.js';
import type { Stage } from '../stage/stage.js';
import { unknownPlaceholders } from '../stage/variables.js';
import { forNewman } from './data-file.js';
import type { Inputs } from './inputs.js';
import type { Variable } from './options.js';

/** In a request, or in a script as `pm.variables.get('fixtures.…')`. */
const FIXTURE_NAME = /\{\{(fixtures\.[^{}]+)\}\}|\.get\(\s*['"`](fixtures\.[^'"`${}]+)['"`]\s*\)/g;
const COMMENT_LINE = /^[ \t]*\/\/.*/gm;
/** A longer line is a whole minified file, with its secrets. */
const LONGEST_SHOWN_LINE = 300;

/** The variables that one collection starts with. */
export class CollectionVariables {
  readonly #config: Config;
  readonly #project: Project;
  readonly #inputs: Inputs;
  /** Only those that are named are set, because Newman copies every variable into every script. */
  readonly #fixtureNames: Set<string>;

  constructor(collection: PostmanItem, inputs: Inputs, project: Project) {
    const { envVar = [], globalVar = [] } = project.newman;
    this.#config = project.config;
    this.#project = project;
    this.#inputs = inputs;
    this.#fixtureNames = new Set(fixtureNamesIn([collection, inputs, envVar, globalVar]));
    for (const scope of [inputs.environment, inputs.globals, collection.variable ?? [], envVar, globalVar])
      for (const { key } of scope) this.#fixtureNames.delete(String(key));
  }

  /** An error for each placeholder that a stage has no value for. */
  mistakes(variables: Variables, source: SourceFile): UserError[] {
    const { settings, file } = this.#config;
    const inConfig = unknownPlaceholders(
      settings.postman?.variables,
      file,
      ['postman', 'variables'],
      variables,
    );
    const inCollection = [...this.#fixtureNames].flatMap((name) => {
      try {
        variables(name);
        return [];
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        const position = shownPosition(name, source);
        const place = position ? '' : `${displayPath(source.path)}: {{${name}}}: `;
        return new UserError(place + error.message, { position, fix: error.fix });
      }
    });
    return [...inConfig, ...inCollection];
  }

  on({ baseUrl, variables }: Stage, collection: PostmanItem): Inputs & { collection: PostmanItem } {
    const { environment, environmentName, globals, rows } = this.#inputs;
    const { envVar = [], globalVar = [] } = this.#project.newman;
    const ours: Variable[] = [
      ...(baseUrl === '' ? [] : [{ key: 'baseUrl', value: baseUrl }]),
      ...Array.from(this.#fixtureNames, (key) => ({ key, value: valueOf(variables(key)) })),
      ...Object.entries(this.#config.settings.postman?.variables ?? {}).map(([key, template]) => ({
        key,
        value: valueOf(fill(template, variables)),
      })),
    ];
    // A script can read the scopes below by name, or clear the environment, and would find another host there.
    const addresses = ours.filter(
      ({ key, value }) => baseUrl !== '' && (key === 'baseUrl' || String(value).startsWith(baseUrl)),
    );
    const aimed = (entries: PostmanEntry[]): PostmanEntry[] =>
      overlaid(
        entries,
        addresses.filter(({ key }) => entries.some((entry) => entry.key === key)),
      );
    return {
      collection: { ...collection, variable: aimed(collection.variable ?? []) },
      environment: overlaid(environment, [...ours, ...envVar]),
      environmentName,
      globals: overlaid(aimed(globals), globalVar),
      // A data file's column would outrank the environment.
      rows: baseUrl === '' ? rows : rows.map((row) => withoutKey(row, 'baseUrl')),
    };
  }
}

function* fixtureNamesIn(value: unknown): Generator<string> {
  if (typeof value === 'string' && value.includes('fixtures.')) {
    for (const [, inRequest, inScript] of value.replace(COMMENT_LINE, '').matchAll(FIXTURE_NAME))
      yield inRequest ?? inScript ?? '';
  } else if (Array.isArray(value)) {
    for (const item of value) yield* fixtureNamesIn(item);
  } else if (isPlainObject(value) && value.disabled !== true) {
    for (const [key, item] of Object.entries(value)) if (key !== 'description') yield* fixtureNamesIn(item);
  }
}

function shownPosition(name: string, source: SourceFile): Position | undefined {
  const offset = source.text.indexOf(name);
  const position = offset < 0 ? undefined : source.positionAt(offset);
  return position && position.lineText.length <= LONGEST_SHOWN_LINE ? position : undefined;
}

/** Postman would write a list or map into a request as `[object Object]`. */
function valueOf(value: Json): unknown {
  return Array.isArray(value) || isPlainObject(value) ? textOf(value) : forNewman(value);
}

/** The entries with these values in place of their own. A secret stays one. */
function overlaid(entries: readonly PostmanEntry[], over: readonly Variable[]): PostmanEntry[] {
  const values = new Map(over.map(({ key, value }) => [key, value]));
  const secret = new Set(entries.filter(({ type }) => type === 'secret').map(({ key }) => key));
  const replacements = Array.from(values, ([key, value]) => ({
    key,
    value,
    type: secret.has(key) ? 'secret' : 'any',
  }));
  return [...entries.filter(({ key }) => !values.has(String(key))), ...(replacements as PostmanEntry[])];
}

function withoutKey(row: Record<string, unknown>, unwanted: string): Record<string, unknown> {
  return Object.fromEntries(Object.entries(row).filter(([key]) => key !== unwanted));
}
