import { UserError } from '../../core/errors.js';
import { isJsonObject, own, type Json } from '../../core/json.js';
import { formatPath, parsePath, valueAt, type Path } from '../../core/path.js';
import type { Secrets } from '../../core/redaction/secrets.js';
import { didYouMean, suggestOrList } from '../../core/suggest.js';
import { placeholdersIn, type Variables } from '../../core/template.js';
import type { YamlFile } from '../../core/yaml-file.js';
import type { FixtureValues } from '../../fixtures/seed.js';

export class UnknownName extends UserError {
  constructor(
    name: string,
    readonly known: Iterable<string>,
  ) {
    const literal =
      'capture it in an earlier step, or tag the text with !literal if it is meant as it stands';
    super(`unknown placeholder {{${name}}}`, { fix: didYouMean(name, known) ?? literal });
  }
}

/** The placeholders that have a value before any test has run. */
export function stageVariables(
  values: Map<string, Json>,
  fixtures: FixtureValues | undefined,
  secrets: Secrets,
): Variables {
  return (name) => {
    if (name.startsWith('env.')) return environmentValue(name.slice('env.'.length), secrets);
    if (name.startsWith('fixtures.')) return fixtureValue(name.slice('fixtures.'.length), fixtures);
    const value = values.get(name);
    if (value === undefined) throw new UnknownName(name, [...values.keys()]);
    return value;
  };
}

/** Puts a test's own values in front of the stage's. `{{order.items[0].id}}` reaches into `order`. */
export function withLocals(locals: ReadonlyMap<string, Json>, outer: Variables): Variables {
  return (name) => {
    const whole = locals.get(name);
    if (whole !== undefined) return whole;
    const [first, ...inside] = parsePath(name) ?? [];
    const container = locals.get(String(first));
    if (container !== undefined)
      return reachInto(container, inside, `\`${String(first)}\``, (value) => value);
    try {
      return outer(name);
    } catch (error) {
      throw error instanceof UnknownName ? new UnknownName(name, [...locals.keys(), ...error.known]) : error;
    }
  };
}

/** An error at each placeholder under `path` that `variables` has no value for. */
export function unknownPlaceholders(
  template: unknown,
  file: YamlFile,
  path: Path,
  variables: Variables,
): UserError[] {
  return placeholdersIn(template, path).flatMap((placeholder) => {
    try {
      variables(placeholder.name);
      return [];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return [file.error(placeholder.path, error.message, { ...placeholder, fix: error.fix })];
    }
  });
}

function environmentValue(name: string, secrets: Secrets): string {
  const value = own(process.env, name);
  if (value === undefined) {
    throw new UserError(`the environment variable ${name} is not set`, {
      fix: didYouMean(name, Object.keys(process.env)),
    });
  }
  secrets.add(value);
  return value;
}

export function unknownFixture(name: string, fixtures: Pick<FixtureValues, 'names'> | undefined): UserError {
  if (!fixtures)
    return new UserError('no fixtures are loaded here', { fix: 'name their files under `fixtures`' });
  return new UserError(`there is no fixture \`${name}\``, {
    fix: suggestOrList(name, fixtures.names(), 'the fixtures are'),
  });
}

function fixtureValue(text: string, fixtures: FixtureValues | undefined): Json {
  if (!fixtures) throw unknownFixture(text, fixtures);
  const path = parsePath(text) ?? [text];
  const follow = (value: Json): Json =>
    isJsonObject(value) && typeof value.$ref === 'string' ? (fixtures.get(value.$ref) ?? value) : value;
  // A fixture's name may have dots in it.
  for (let length = path.length; length > 0; length -= 1) {
    const name = path.slice(0, length).join('.');
    const fixture = fixtures.get(name);
    if (!fixture) continue;
    const value = reachInto(fixture, path.slice(length), `the fixture \`${name}\``, follow);
    if (length < path.length && follow(value) === value) return value;
    throw new UserError(`\`${text}\` is a whole fixture`, {
      fix: `name a property, as in {{fixtures.${text}.id}}`,
    });
  }
  throw unknownFixture(String(path[0]), fixtures);
}

function reachInto(start: Json, path: Path, owner: string, follow: (value: Json) => Json): Json {
  return path.reduce<Json>((value, step, index) => {
    const container = follow(value);
    const next = valueAt(container, [step]);
    if (next !== undefined) return next;
    const fix = isJsonObject(container)
      ? suggestOrList(String(step), Object.keys(container), 'it has')
      : undefined;
    throw new UserError(`${owner} has no \`${formatPath(path.slice(0, index + 1))}\``, { fix });
  }, start);
}
