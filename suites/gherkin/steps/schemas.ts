import { UserError } from '../../../core/errors.js';
import { isJsonObject, stringifyJson, tryParseJson, type Json } from '../../../core/json.js';
import { valueAt } from '../../../core/path.js';
import { readSourceFile } from '../../../core/source-file.js';
import { suggestOrList } from '../../../core/suggest.js';
import { compileExpectation } from '../../../matchers/expectation.js';
import { jsonOf } from '../../../matchers/response-body.js';
import type { Action, Definition, WrittenStep } from '../definition.js';
import { upgradeFromDraft3 } from '../draft-03.js';
import { HAL_SCHEMA, JSON_API_SCHEMA } from '../media-schemas.js';

/** The name of a schema that is no file of its own. */
const INLINE = 'the doc string.json';

interface SchemaSource {
  name: string;
  /** Where it is not the text of the file `name`. */
  text?: string;
}

async function compileSchemaCheck(
  source: SchemaSource,
  mustFit: boolean,
  { files }: WrittenStep,
): Promise<Action> {
  const refuse = (name: string, message: string, fix: string | undefined): never => {
    throw new UserError(name === INLINE ? message : `${name}: ${message}`, { fix });
  };
  const expectation = await compileExpectation(
    { schema: source.name },
    {
      report: ({ message, fix }) => refuse(source.name, message, fix),
      readFile: (name) => ({
        text: upgraded(
          (name === source.name ? source.text : undefined) ?? readSourceFile(files.locate(name)).text,
        ),
        report: ({ message, fix }) => refuse(name, message, fix),
      }),
    },
  );
  return (scenario) =>
    scenario.check((exchange) => {
      const failures = expectation.judge(exchange, scenario.variables).flatMap((verdict) => verdict.failures);
      // A body that is not JSON is not "invalid according to the schema": it is broken.
      if (mustFit || jsonOf(exchange.response) === undefined) return failures;
      return failures.length > 0
        ? []
        : [{ subject: 'body', path: '', message: 'the body fits the schema, and should not' }];
    });
}

function upgraded(text: string): string {
  const schema = tryParseJson(text);
  if (schema === undefined) return text;
  upgradeFromDraft3(schema);
  return stringifyJson(schema);
}

function swaggerDefinition(name: string, definition: string, { files }: WrittenStep): SchemaSource {
  const dump = tryParseJson(readSourceFile(files.locate(name)).text);
  const place = valueAt(dump, ['definitions']) === undefined ? ['components', 'schemas'] : ['definitions'];
  const definitions = valueAt(dump, place);
  if (!isJsonObject(definitions) || !Object.hasOwn(definitions, definition)) {
    const known = Object.keys(isJsonObject(definitions) ? definitions : {});
    throw new UserError(`${name} has no schema \`${definition}\``, {
      fix: suggestOrList(definition, known, 'it has'),
    });
  }
  const pointer = [...place, definition.replaceAll('~', '~0').replaceAll('/', '~1')]
    .map(encodeURIComponent)
    .join('/');
  const nested = place.reduceRight<Json>((inner, key) => ({ [key]: inner }), definitions);
  return { name, text: stringifyJson({ ...(nested as object), allOf: [{ $ref: `#/${pointer}` }] }) };
}

export const SCHEMA_STEPS: Definition[] = [
  ...[true, false].flatMap((mustFit): Definition[] => {
    const start = `the JSON should be ${mustFit ? 'valid' : 'invalid'} according to`;
    return [
      {
        phrases: [`${start} this schema:`],
        takes: 'a doc string',
        compile: (step) => compileSchemaCheck({ name: INLINE, text: step.docString }, mustFit, step),
      },
      {
        phrases: [`${start} the schema :file`],
        compile: (step, name) => compileSchemaCheck({ name }, mustFit, step),
      },
      {
        phrases: [
          `the JSON should ${mustFit ? '' : 'not '}be valid according to swagger :file dump schema :name`,
        ],
        compile: (step, file, name) => compileSchemaCheck(swaggerDefinition(file, name, step), mustFit, step),
      },
    ];
  }),
  ...Object.entries({ 'JSON API': JSON_API_SCHEMA, 'JSON HAL': HAL_SCHEMA }).map(
    ([format, schema]): Definition => ({
      phrases: [`the JSON should be valid according to the ${format} schema`],
      compile: (step) => compileSchemaCheck({ name: INLINE, text: stringifyJson(schema) }, true, step),
    }),
  ),
];
