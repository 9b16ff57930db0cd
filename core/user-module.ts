import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { messageOf, UserError, type Position } from './errors.js';
import { isPlainObject } from './json.js';
import { displayPath } from './source-file.js';

/** Runs a team's own TypeScript or JavaScript module, ES or CommonJS, and gives its default export. */
export async function importUserModule(path: string, namedAt?: Position): Promise<unknown> {
  if (!existsSync(path)) {
    throw new UserError(`cannot read ${displayPath(path)}: there is no such file`, { position: namedAt });
  }
  try {
    const { tsImport } = await import('tsx/esm/api');
    return defaultExportOf(await tsImport(pathToFileURL(path).href, import.meta.url));
  } catch (error) {
    throw new UserError(`${displayPath(path)} failed to load: ${messageOf(error)}`, { position: namedAt });
  }
}

// In a CommonJS project `export default` arrives wrapped twice.
function defaultExportOf(module: unknown): unknown {
  return isPlainObject(module) && 'default' in module ? defaultExportOf(module.default) : module;
}
