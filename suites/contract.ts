import { isAbsolute } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { throwIfAny, UserError, type Position } from '../core/errors.js';
import { isJsonObject, textOf, tryParseJson, type Json } from '../core/json.js';
import { valueAt, type Path } from '../core/path.js';
import { readSourceFile, SourceFile } from '../core/source-file.js';
import { YamlFile } from '../core/yaml-file.js';
import { Contract } from '../matchers/openapi/contract.js';
import { Documents } from '../matchers/openapi/documents.js';
import { jsonMistakeIn } from '../matchers/schema/broken-json.js';
import { referencesIn } from '../matchers/schema/references.js';

export type { Contract };

const MAX_FILES = 5000;

export interface ContractSource {
  /** Where the config names the contract. */
  namedAt?: Position | undefined;
  /** The path that the app is served under, if any. */
  basePath?: string | undefined;
  fetchText(url: string): Promise<string>;
}

interface ContractFile {
  value: Json;
  positionOf(path: Path): Position;
}

/**
 * Loads an OpenAPI document, and the files that it refers to, from an absolute path or URL.
 * @example const contract = await loadContract('/project/openapi.yaml', { fetchText });
 */
export async function loadContract(location: string, source: ContractSource): Promise<Contract> {
  const rootUrl = isAbsolute(location) ? pathToFileURL(location) : new URL(location);
  rootUrl.hash = '';
  const root = await readFile(rootUrl, source, source.namedAt);
  checkVersion(root);
  const files = new Map([[rootUrl.href, root]]);
  const references: { absolute: string; refuse: () => UserError }[] = [];
  // The loop also visits the files that it adds.
  for (const [base, file] of files) {
    for (const { holder, target, path } of referencesIn(file.value)) {
      const refuse = (reason: string, fix?: string): UserError =>
        new UserError(`\`${target}\` ${reason}`, { position: file.positionOf(path), fix });
      const url = URL.canParse(target, base) ? new URL(target, base) : undefined;
      if (url?.protocol !== rootUrl.protocol || url.host !== rootUrl.host)
        throw refuse(
          'is not beside the contract, and is never fetched',
          'keep a copy next to the contract, and refer to that',
        );
      holder.$ref = url.href;
      references.push({ absolute: url.href, refuse: () => refuse('points at nothing') });
      url.hash = '';
      if (files.has(url.href)) continue;
      if (files.size >= MAX_FILES) throw refuse(`is past the limit of ${MAX_FILES} files in a contract`);
      files.set(
        url.href,
        await readFile(url, source, undefined).catch((error: unknown) => {
          const isUnplaced = error instanceof UserError && !error.position;
          throw isUnplaced
            ? new UserError(error.message, { position: file.positionOf(path), fix: error.fix })
            : error;
        }),
      );
    }
  }
  const documents = new Documents(new Map([...files].map(([url, { value }]) => [url, value])), rootUrl.href);
  throwIfAny(
    references
      .filter(({ absolute }) => documents.target(absolute) === undefined)
      .map(({ refuse }) => refuse()),
  );
  const ownPath = rootUrl.protocol === 'file:' ? undefined : rootUrl.pathname;
  return new Contract(documents, { basePath: source.basePath, ownPath });
}

async function readFile(
  url: URL,
  source: ContractSource,
  namedAt: Position | undefined,
): Promise<ContractFile> {
  const file =
    url.protocol === 'file:'
      ? readSourceFile(fileURLToPath(url), namedAt)
      : new SourceFile(url.pathname, await source.fetchText(url.href));
  if (file.text.trimStart().startsWith('<')) {
    const fix = 'name the document itself, such as /docs.jsonopenapi or /openapi.json';
    throw new UserError(`${url.pathname} is a web page, not an OpenAPI document`, { position: namedAt, fix });
  }
  const json = tryParseJson(file.text);
  const mistake = json === undefined ? jsonMistakeIn(url.pathname, file.text) : undefined;
  if (mistake)
    throw new UserError(mistake.message, { position: file.positionAt(mistake.offset), fix: mistake.fix });
  // JSON's own parser is many times faster; the YAML parser is needed only to point at a mistake.
  let yaml: YamlFile | undefined;
  const asYaml = (): YamlFile => (yaml ??= new YamlFile(file));
  return {
    value: json ?? (asYaml().value as Json),
    positionOf: (path) => asYaml().positionOf(path),
  };
}

function checkVersion(file: ContractFile): void {
  const refuse = (path: Path, message: string, fix?: string): UserError =>
    new UserError(message, { position: file.positionOf(path), fix });
  const version = valueAt(file.value, ['openapi']);
  if (valueAt(file.value, ['swagger']) !== undefined)
    throw refuse(
      ['swagger'],
      'this is Swagger 2, not OpenAPI 3',
      'export or convert it as OpenAPI 3.0 or 3.1',
    );
  if (version === undefined) throw refuse([], 'this is not an OpenAPI document: it has no `openapi` key');
  if (!/^3\.\d/.test(textOf(version)))
    throw refuse(['openapi'], `OpenAPI ${textOf(version)} is not supported`, 'use 3.0 or 3.1');
  if (!isJsonObject(valueAt(file.value, ['paths']))) throw refuse(['paths'], 'the contract has no `paths`');
}
