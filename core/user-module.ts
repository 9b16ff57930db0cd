import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Config } from './config.js';
import { messageOf, UserError, type Position } from './errors.js';
import { isPlainObject } from './json.js';
import { displayPath } from './source-file.js';

/** A team's own module, which the config names. */
export interface UserModule {
  /** Its default export. */
  exported: Record<string, unknown>;
  /** An error about its content, at the place where the config names it. */
  mistake: (message: string, fix?: string) => UserError;
}

const EXAMPLE_EXPORTS = {
  providers: '{ formatters: { … }, hooks: { … } }',
  patterns: '{ types: { … }, expanders: { … } }',
  steps: "{ 'I do :this': (context, what) => … }",
};

/** Runs the TypeScript or JavaScript module, ES or CommonJS, that the config names under `key`, if it names one. */
export async function loadUserModule(
  { settings, folder, file }: Config,
  key: keyof typeof EXAMPLE_EXPORTS,
): Promise<UserModule | undefined> {
  const named = settings[key];
  if (named === undefined) return undefined;
  const [path, position] = [resolve(folder, named), file.positionOf([key])];
  const mistake = (message: string, fix?: string): UserError =>
    new UserError(`${displayPath(path)}: ${message}`, { position, fix });
  const exported = await importDefault(path, position);
  if (isPlainObject(exported)) return { exported, mistake };
  throw mistake('the default export must be an object', `write export default ${EXAMPLE_EXPORTS[key]}`);
}

async function importDefault(path: string, position: Position): Promise<unknown> {
  if (!existsSync(path))
    throw new UserError(`cannot read ${displayPath(path)}: there is no such file`, { position });
  try {
    const { tsImport } = await import('tsx/esm/api');
    return defaultExportOf(await tsImport(pathToFileURL(path).href, import.meta.url));
  } catch (error) {
    throw new UserError(`${displayPath(path)} failed to load: ${messageOf(error)}`, { position });
  }
}

// In a CommonJS project `export default` arrives wrapped twice.
function defaultExportOf(module: unknown): unknown {
  return isPlainObject(module) && 'default' in module ? defaultExportOf(module.default) : module;
}
