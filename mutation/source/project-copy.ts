import { constants, existsSync, realpathSync, statSync } from 'node:fs';
import { chmod, copyFile, mkdir, readdir, readFile, symlink, writeFile } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { codeOf } from '../../core/errors.js';

/** A folder with one of these can take part in how the app finds its modules and settings. */
const PROJECT_MARKS = ['package.json', 'node_modules', '.git'];

const isWithin = (folder: string, path: string): boolean =>
  relative(folder, path).split(sep)[0] !== '..' && !isAbsolute(relative(folder, path));

/**
 * A copy of the folder that holds the config and the source, for Stryker to write in. Stryker's own sandbox
 * lies inside the project; this one lies outside, and links to all around the original, so that a
 * `node_modules`, `package.json` or `../tsconfig.json` further up is found as before.
 */
export class ProjectCopy {
  /** The original. */
  readonly root: string;
  readonly #top: string;
  readonly #destination: string;
  readonly #typeScriptFiles: string[] = [];

  /** All paths must be real ones. */
  constructor(configFolder: string, sourceFiles: readonly string[], destination: string) {
    let root = configFolder;
    for (const file of sourceFiles)
      while (!isWithin(root, file) && root !== dirname(root)) root = dirname(root);
    this.root = this.#top = root;
    for (let folder = root; folder !== dirname(folder); folder = dirname(folder))
      if (PROJECT_MARKS.some((name) => existsSync(join(folder, name)))) this.#top = folder;
    this.#destination = destination;
  }

  /** Where the copy of a path is. */
  of(path: string): string {
    return join(this.#destination, relative(this.#top, path));
  }

  async make(toBeMutated: readonly string[], signal: AbortSignal): Promise<void> {
    await this.#fill(this.#top, signal);
    const users = this.#typeScriptFiles.filter((path) => !toBeMutated.includes(path));
    for (const path of [...toBeMutated, ...users]) await chmod(this.of(path), statSync(path).mode | 0o200);
    // Mutants change the types that are inferred. Stryker turns the checks off only in the files that it sees.
    for (const path of users) {
      const text = await readFile(path, 'latin1');
      // A video stream has the same ending.
      if (text.includes('\0')) continue;
      await writeFile(this.of(path), text.replace(/^(#!.*\r?\n)?/, '$&// @ts-nocheck\n'), 'latin1');
    }
  }

  async #fill(folder: string, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    await mkdir(this.of(folder));
    const isCopied = isWithin(this.root, folder);
    for (const entry of await readdir(folder, { withFileTypes: true })) {
      const path = join(folder, entry.name);
      // The temporary folder may lie in the project.
      if (path === dirname(this.#destination)) continue;
      const isOwn = isCopied ? !['node_modules', '.git'].includes(entry.name) : isWithin(path, this.root);
      try {
        if (isOwn && entry.isDirectory()) await this.#fill(path, signal);
        else if (isOwn && entry.isFile()) await this.#copy(path);
        else await this.#link(path);
      } catch (error) {
        // What is closed to us, or leads nowhere, is so for the app too.
        if (!['EACCES', 'ENOENT', 'ELOOP'].includes(codeOf(error) ?? '')) throw error;
      }
    }
  }

  async #copy(path: string): Promise<void> {
    await copyFile(path, this.of(path), constants.COPYFILE_FICLONE);
    if (/\.([cm]?ts|tsx)$/.test(path)) this.#typeScriptFiles.push(path);
  }

  async #link(path: string): Promise<void> {
    const real = realpathSync(path);
    const target = real !== path && isWithin(this.root, real) ? this.of(real) : real;
    // Windows lets anyone link to a folder, but not to a file.
    if (process.platform === 'win32' && statSync(real).isFile()) await copyFile(real, this.of(path));
    else await symlink(target, this.of(path), 'junction');
  }
}
