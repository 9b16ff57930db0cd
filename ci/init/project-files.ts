import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { UserError } from '../../core/errors.js';
import { isJsonObject, tryParseJson, type JsonObject } from '../../core/json.js';
import { readSourceFile } from '../../core/source-file.js';
import { FOREIGN_FOLDERS } from '../../core/project-layout.js';

const MAX_DEPTH = 6;

/** The team's own files in a folder, by their paths from it, the nearest first. */
export class ProjectFiles {
  readonly all: string[];

  constructor(readonly folder: string) {
    const depthOf = (path: string): number => path.split('/').length;
    this.all = globSync('**/*', {
      cwd: folder,
      deep: MAX_DEPTH,
      followSymbolicLinks: false,
      ignore: FOREIGN_FOLDERS.map((name) => `**/${name}/**`),
    })
      .sort()
      .sort((one, other) => depthOf(one) - depthOf(other));
  }

  has(path: string): boolean {
    return this.all.includes(path);
  }

  /** The files with such a name and, where it is given, such content. */
  find(name: RegExp, content?: RegExp): string[] {
    return this.all.filter((path) => name.test(path) && (content?.test(this.textOf(path)) ?? true));
  }

  /** Empty for a file that cannot be read: it is then just not recognised. */
  textOf(path: string): string {
    try {
      return readSourceFile(join(this.folder, path)).text;
    } catch (error) {
      if (error instanceof UserError) return '';
      throw error;
    }
  }

  /** The maps under these keys of a JSON file, as one. */
  entriesOf(path: string, ...keys: string[]): JsonObject {
    const document = tryParseJson(this.textOf(path));
    const maps = isJsonObject(document) ? keys.map((key) => document[key]).filter(isJsonObject) : [];
    return Object.fromEntries(maps.flatMap((map) => Object.entries(map)));
  }
}
