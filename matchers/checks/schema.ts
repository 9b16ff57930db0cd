import { posix } from 'node:path';
import type { AnySchemaObject, Ajv } from 'ajv';
import { yamlLibrary } from '../../core/yaml/syntax.js';
import { messageOf, UserError } from '../../core/errors.js';
import { isJsonObject, type Json, type JsonObject } from '../../core/json.js';
import { formatPath, valueAt, type Path } from '../../core/path.js';
import { didYouMean } from '../../core/suggest.js';
import { placeholdersIn, type TemplateObject } from '../../core/template.js';
import type { Mismatches } from '../mismatch.js';
import { filled, noVariables } from '../pattern/placeholders.js';
import { createAjv, type Draft } from '../schema/ajv.js';
import { jsonMistakeIn } from '../schema/broken-json.js';
import { referencesIn, visitKeywords } from '../schema/references.js';
import { forAjv, mismatchesOf, schemaMismatches } from '../schema/validate.js';
import { wholeBodyCheck, type CompileContext, type JsonCheck } from './check.js';

const ORIGIN = ['schema'];
// Ajv resolves references as URIs. Files get theirs under this one, deep enough for any `../`.
const SUITE_FOLDER = `file:///${'suite/'.repeat(20)}`;

interface SchemaSource {
  /** From the suite's folder. Empty for a schema that is written in the suite. */
  name: string;
  schema: Json;
  report: (path: Path, message: string, fix?: string) => void;
}

export async function compileSchema(
  expected: string | TemplateObject,
  context: CompileContext,
): Promise<JsonCheck[]> {
  const root =
    typeof expected === 'string'
      ? readSchema(expected.replaceAll('\\', '/'), context)
      : inlineSchema(expected, context);
  const draft = root && draftOf(root);
  if (!root || !draft) return [];
  const sources = [root];
  const files = new Map<string, string>();

  const loadSchema = (uri: string): Promise<AnySchemaObject> => {
    const name = files.get(uri);
    if (name === undefined) throw new Error(`${uri} is not a file beside the schema, and is never fetched`);
    const source = readSchema(name, context);
    if (!source) throw new Error(`${name} cannot be read`);
    if (draftOf(source, draft)) sources.push(source);
    return Promise.resolve(prepare(source, uri, files));
  };
  const ajv = createAjv(draft, { loadSchema });
  try {
    const uri = new URL(encodeURI(posix.basename(root.name) || 'inline'), SUITE_FOLDER).href;
    ajv.addSchema(prepare(root, uri, files), uri);
    const validate = await ajv.compileAsync({ $ref: uri });
    for (const source of sources) reportMisspeltKeywords(source, ajv);
    const description = `The body fits ${root.name === '' ? 'the schema' : root.name}`;
    return [
      wholeBodyCheck(description, ORIGIN, { match: (body) => schemaMismatches(validate, body ?? null) }),
    ];
  } catch (error) {
    if (error instanceof UserError) throw error;
    root.report([], `this schema cannot be used: ${explain(error)}`);
    return [];
  }
}

/** Notes which files a schema refers to, by the URIs that Ajv will ask for. */
function prepare({ name, schema }: SchemaSource, uri: string, files: Map<string, string>): AnySchemaObject {
  const id = valueAt(schema, ['$id']) ?? valueAt(schema, ['id']);
  const base = typeof id === 'string' && URL.canParse(id, uri) ? new URL(id, uri).href : uri;
  for (const { target } of referencesIn(schema)) {
    const file = target.replace(/#.*/s, '');
    if (file === '' || URL.canParse(file) || !URL.canParse(file, base)) continue;
    files.set(new URL(file, base).href, posix.join(posix.dirname(name), decodeURI(file)));
  }
  if (!isJsonObject(schema)) return { allOf: [schema] };
  const absoluteId = typeof id === 'string' ? { ['$id' in schema ? '$id' : 'id']: base } : {};
  // An asynchronous validator gives a promise, which would pass for success.
  return { ...(forAjv(schema) as object), ...absoluteId, $async: undefined };
}

function inlineSchema(template: TemplateObject, context: CompileContext): SchemaSource {
  for (const { path, offset, inKey } of placeholdersIn(template, ORIGIN))
    context.report({
      path,
      offset,
      inKey,
      message: 'a schema has no placeholders',
      fix: 'check the value with `at`',
    });
  return {
    name: '',
    schema: filled(template, {}, noVariables),
    report: (path, message, fix) => context.report({ path: [...ORIGIN, ...path], message, fix }),
  };
}

/** JSON is YAML too, so one parser reads both and knows where each value is. */
function readSchema(name: string, context: CompileContext): SchemaSource | undefined {
  const file = context.readFile(name, ORIGIN);
  if (!file) return undefined;
  const { parseDocument, isNode } = yamlLibrary();
  const document = parseDocument(file.text, { prettyErrors: false });
  const [error] = document.errors;
  const mistake =
    jsonMistakeIn(name, file.text) ??
    (error && { message: `this is not valid YAML: ${error.message}`, offset: error.pos[0] });
  if (mistake) {
    file.report(mistake);
    return undefined;
  }
  const report: SchemaSource['report'] = (path, message, fix) => {
    const node = document.getIn(path, true);
    file.report({ message, fix, offset: isNode(node) ? (node.range?.[0] ?? 0) : 0 });
  };
  try {
    // By way of text, which an alias that refers to itself cannot pass.
    return { name, schema: JSON.parse(JSON.stringify(document.toJS())) as Json, report };
  } catch {
    report([], 'the aliases in this schema refer to themselves, or expand too far');
    return undefined;
  }
}

const metaValidators = new Map<Draft, Ajv>();

function faultsIn(schema: Json, draft: Draft): Mismatches {
  const ajv = metaValidators.get(draft) ?? createAjv(draft, { validateFormats: false });
  metaValidators.set(draft, ajv);
  if (typeof schema !== 'boolean' && !isJsonObject(schema))
    return [{ path: [], message: 'expected an object' }];
  const plain = isJsonObject(schema) ? { ...(forAjv(schema) as object), $schema: undefined } : schema;
  return ajv.validateSchema(plain) === true ? [] : mismatchesOf(ajv.errors ?? [], schema);
}

/** The draft that a schema names, or else the newest under which it is valid. Reports an invalid schema. */
function draftOf({ schema, report }: SchemaSource, given?: Draft): Draft | undefined {
  const declared = valueAt(schema, ['$schema']);
  const named =
    typeof declared === 'string'
      ? /\b(?:(?<=draft-)0[467]|2019-09|2020-12)\b/.exec(declared)?.[0]
      : undefined;
  if (typeof declared === 'string' && named === undefined && !/json-schema\.org\/schema#?$/.test(declared)) {
    report(
      ['$schema'],
      'this draft of JSON Schema is not supported',
      'use draft 4, 6, 7, 2019-09 or 2020-12',
    );
    return undefined;
  }
  const newestFirst: Draft[] = typeof valueAt(schema, ['id']) === 'string' ? ['04'] : ['2020-12', '07', '04'];
  const known = given ?? (named as Draft | undefined);
  const candidates = known ? [known] : newestFirst;
  const draft = candidates.find((candidate) => faultsIn(schema, candidate).length === 0);
  for (const { path, message } of draft ? [] : faultsIn(schema, candidates[0] ?? '2020-12'))
    report(path, `this is not a valid schema${path.length > 0 ? ` at ${formatPath(path)}` : ''}: ${message}`);
  return draft;
}

/** JSON Schema ignores what it does not know, so `requierd` would check nothing. */
function reportMisspeltKeywords({ schema, report }: SchemaSource, { RULES }: Ajv): void {
  const isKnown = (keyword: string): boolean => Object.hasOwn(RULES.keywords, keyword);
  const assertions = Object.keys(RULES.all).filter((keyword) => keyword.length > 3 && keyword !== '$comment');
  const visit = (object: JsonObject, path: Path): void => {
    for (const keyword of Object.keys(object)) {
      const fix = isKnown(keyword) || keyword.startsWith('x-') ? undefined : didYouMean(keyword, assertions);
      if (fix !== undefined) report([...path, keyword], `unknown schema keyword \`${keyword}\``, fix);
    }
  };
  visitKeywords(schema, visit, isKnown);
}

function explain(error: unknown): string {
  return messageOf(error)
    .replace(/^AnySchema .* is loaded but (.*) cannot be resolved$/, '$1 points at nothing')
    .replace(/file:\/\/\/(?:suite\/)*(?:inline(?=#))?/g, '');
}
