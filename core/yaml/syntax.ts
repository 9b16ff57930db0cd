import { createRequire } from 'node:module';
import type * as Yaml from 'yaml';
import { UserError } from '../errors.js';
import { displayPath, type SourceFile } from '../source-file.js';

const MAX_VALUES = 400_000;

/** It takes longer to load than a suite of everyday YAML takes to read without it. */
export const yamlLibrary = (): typeof Yaml => createRequire(import.meta.url)('yaml') as typeof Yaml;

/** Parses YAML into a tree with positions. A syntax mistake is a `UserError` that says how to mend it. */
export function parseYaml(
  source: SourceFile,
  options: Yaml.DocumentOptions & Yaml.SchemaOptions = {},
): Yaml.Document.Parsed {
  refuseTooMany(source);
  const document = yamlLibrary().parseDocument(source.text, {
    merge: true,
    intAsBigInt: true,
    prettyErrors: false,
    ...options,
  });
  // An unknown tag is only a warning to the parser, which would go on with a value that nobody meant.
  const problem = document.errors[0] ?? document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  if (problem) throw explain(problem, source);
  return document;
}

/** The parser takes over a kilobyte for each value, so they are counted first, by the marks between them. */
export function refuseTooMany({ path, text }: SourceFile): void {
  if (text.length <= MAX_VALUES) return;
  const marks = /[:-]\s|,/g;
  for (let count = 0; marks.test(text); count += 1) {
    if (count < MAX_VALUES) continue;
    throw new UserError(
      `${displayPath(path)} has more values than the limit of ${MAX_VALUES} in one YAML file`,
      {
        fix: 'split it; an OpenAPI document can also be JSON, which has no such limit',
      },
    );
  }
}

function explain(problem: Yaml.YAMLError, source: SourceFile): UserError {
  const position = source.positionAt(problem.pos[0]);
  const rest = position.lineText.slice(position.column - 1);
  const mistake = (message: string, fix?: string): UserError => new UserError(message, { position, fix });

  if (problem.code === 'TAB_AS_INDENT' || /^ *\t/.test(position.lineText)) {
    return mistake('YAML cannot be indented with tabs', 'replace the tabs on this line with spaces');
  }
  if (/^ *\u00a0|[:-]\u00a0/.test(position.lineText)) {
    return mistake('this line has a no-break space where YAML needs a plain one', 'type its spaces again');
  }
  switch (problem.code) {
    case 'DUPLICATE_KEY':
      return mistake(
        `the key \`${rest.replace(/\s*:(\s.*)?$/, '')}\` is given twice`,
        'remove one, or merge the two; if a new list item starts here, put `- ` before it',
      );
    case 'BAD_SCALAR_START':
      return mistake(
        `in YAML a value that starts with ${rest.charAt(0)} needs quotes`,
        // Only a pattern is repeated: any other text may be a password.
        /^@[\w*.]+@/.test(rest)
          ? `write ${quoted(source.text.slice(problem.pos[0]), position.lineText.slice(0, position.column - 1))}`
          : 'put single quotes around it',
      );
    case 'BLOCK_AS_IMPLICIT_KEY':
      return mistake(
        'a value cannot go on into a map here',
        'put quotes around a value that has ": " in it, or check the indentation of the next line',
      );
    case 'MULTIPLE_DOCS':
      return mistake('this file holds more than one YAML document', 'give each its own file');
    case 'TAG_RESOLVE_FAILED':
      return mistake(
        problem.message.replace('Unresolved tag:', 'unknown tag'),
        'if this is text, put quotes around it',
      );
    case 'RESOURCE_EXHAUSTION':
      return mistake('this YAML is nested too deeply to read');
    default:
      return mistake(`this is not valid YAML: ${problem.message}`);
  }
}

/** The plain scalar at the start of `text`, in single quotes. */
function quoted(text: string, lineBefore: string): string {
  const end = /[[{]/.test(lineBefore) ? /[,\]}\n]|:\s| #|$/ : /\n|:\s| #|$/;
  return `'${text.slice(0, text.search(end)).trimEnd().replaceAll("'", "''")}'`;
}
