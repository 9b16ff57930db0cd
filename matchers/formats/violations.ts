import { isJsonObject, own, type Json, type JsonObject } from '../../core/json.js';
import { formatPath, parsePath, valueAt, type Path } from '../../core/path.js';

export interface Violation {
  /** What it is about, in the spelling of `propertyName`. Empty for the whole object. */
  property: string;
  message: Json | undefined;
  code: Json | undefined;
  /** Where it is in the body. */
  path: Path;
  messagePath: Path;
  codePath: Path;
  /** Where the body names the property. Absent where nesting does. */
  propertyPath?: Path;
}

export interface ErrorDocument {
  /** What holds the violations. */
  path: Path;
  violations: Violation[];
}

const MAX_FORM_DEPTH = 200;

/** One spelling for `a[b][0]`, `a.b.0` and `a.b[0]`. */
export function propertyName(steps: Path): string {
  return formatPath(steps.map((step) => (/^(0|[1-9]\d{0,14})$/.test(String(step)) ? Number(step) : step)));
}

const stepsOf = (text: string): Path => parsePath(text) ?? [text];

/**
 * Finds the violations in an error of API Platform, Symfony, FOSRest, JSON:API, GraphQL or RFC 9457.
 * An error that lists none is one violation on the whole object. Nothing for any other body.
 * @example readViolations(body)?.violations // [{ property: 'seats', message: '…', path: ['violations', 0], … }]
 */
export function readViolations(body: Json): ErrorDocument | undefined {
  if (!isJsonObject(body)) return undefined;
  const [violations, errors] = [own(body, 'violations'), own(body, 'errors')];
  if (Array.isArray(violations)) return { path: ['violations'], violations: readList(body, ['violations']) };
  if (
    own(body, 'type') === 'https://symfony.com/errors/form' ||
    (Array.isArray(errors) && Object.hasOwn(body, 'children'))
  )
    return { path: [], violations: readForm(body, [], []) };
  if (Array.isArray(errors) && errors.length > 0) {
    const listed = errors.flatMap((_error, index) => {
      // API Platform's GraphQL errors carry a list of their own.
      const nested = ['errors', index, 'extensions', 'violations'];
      return Array.isArray(valueAt(body, nested))
        ? readList(body, nested)
        : [readEntry(body, ['errors', index])];
    });
    return { path: ['errors'], violations: listed };
  }
  if (isJsonObject(errors) && Object.keys(errors).length > 0) {
    const isForm = Object.keys(errors).every((key) => key === 'errors' || key === 'children');
    return {
      path: ['errors'],
      violations: isForm ? readForm(errors, ['errors'], []) : readFields(body, errors),
    };
  }
  return isPlainError(body) ? { path: [], violations: [readEntry(body, [])] } : undefined;
}

function isPlainError(body: JsonObject): boolean {
  const type = own(body, '@type');
  if (type !== undefined) return type === 'hydra:Error' || type === 'Error';
  const isErrorStatus = (key: string): boolean =>
    /^[45]\d\d$/.test(JSON.stringify(own(body, key) ?? 0).replaceAll('"', ''));
  const hasText = (key: string): boolean => typeof own(body, key) === 'string';
  if (isErrorStatus('status')) return hasText('title') || hasText('detail');
  if (isErrorStatus('code')) return hasText('message');
  const problemType = own(body, 'type');
  return typeof problemType === 'string' && /^(?:\/|[a-z]+:)/.test(problemType) && hasText('title');
}

function readList(body: Json, path: Path): Violation[] {
  const list = valueAt(body, path);
  return Array.isArray(list) ? list.map((_entry, index) => readEntry(body, [...path, index])) : [];
}

const MESSAGE_KEYS = ['message', 'detail', 'hydra:description', 'description', 'title', 'hydra:title'];
const PROPERTY_PLACES = [
  ['propertyPath'],
  ['source', 'pointer'],
  ['pointer'],
  ['source', 'parameter'],
  ['path'],
];

function readEntry(body: Json, path: Path): Violation {
  const entry = valueAt(body, path);
  const key = isJsonObject(entry)
    ? [MESSAGE_KEYS.find((name) => (own(entry, name) ?? null) !== null) ?? 'message']
    : [];
  const place = PROPERTY_PLACES.find((candidate) => typeof valueAt(entry, candidate) === 'string');
  const written = place ? (valueAt(entry, place) as string) : '';
  // Symfony's validator writes the code as `type: urn:uuid:…`.
  const type = valueAt(entry, ['type']);
  const urnCode =
    typeof type === 'string' && type.startsWith('urn:uuid:') ? type.slice('urn:uuid:'.length) : undefined;
  return {
    property: propertyName(place?.at(-1) === 'pointer' ? stepsOfPointer(written) : stepsOf(written)),
    message: valueAt(entry, key),
    code: urnCode ?? valueAt(entry, ['code']),
    path,
    messagePath: [...path, ...key],
    codePath: [...path, urnCode === undefined ? 'code' : 'type'],
    ...(place && { propertyPath: [...path, ...place] }),
  };
}

function stepsOfPointer(pointer: string): Path {
  return pointer
    .replace(/^#?\/?(?:data(?:$|\/(?:(?:attributes|relationships)(?:$|\/))?))?/, '')
    .split('/')
    .flatMap((segment) => stepsOf(segment.replaceAll('~1', '/').replaceAll('~0', '~')));
}

/** A node of a Symfony form: its own `errors`, and `children` by name or position. */
function readForm(node: Json, path: Path, property: Path): Violation[] {
  if (!isJsonObject(node) || property.length > MAX_FORM_DEPTH) return [];
  const children = own(node, 'children');
  const entries = Array.isArray(children)
    ? [...children.entries()]
    : Object.entries(isJsonObject(children) ? children : {});
  return [
    ...readList(node, ['errors']).map((violation) => ({
      ...violation,
      property: propertyName(property),
      path: [...path, ...violation.path],
      messagePath: [...path, ...violation.messagePath],
      codePath: [...path, ...violation.codePath],
    })),
    ...entries.flatMap(([step, child]) => readForm(child, [...path, 'children', step], [...property, step])),
  ];
}

/** `errors: { email: ['…'] }`, as Laravel and ASP.NET write it. */
function readFields(body: Json, errors: JsonObject): Violation[] {
  return Object.entries(errors).flatMap(([field, messages]) =>
    (Array.isArray(messages) ? readList(body, ['errors', field]) : [readEntry(body, ['errors', field])]).map(
      (violation) => ({ ...violation, property: propertyName(stepsOf(field)) }),
    ),
  );
}
