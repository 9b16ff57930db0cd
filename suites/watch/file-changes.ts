import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { watch, type FSWatcher } from 'chokidar';
import { messageOf, UserError } from '../../core/errors.js';
import { FOREIGN_FOLDERS } from '../../core/project-layout.js';

/** An editor saves in several steps, and a checkout changes many files. */
const QUIET_MS = 100;

/** The files that change in a project, gathered until they are asked for. */
export class FileChanges {
  readonly #watcher: FSWatcher;
  readonly #folder: string;
  readonly #touched = new Set<string>();
  readonly #digests = new Map<string, string | undefined>();
  /** The files that are watched wherever they lie. */
  readonly #followed = new Set<string>();
  #failure: unknown;

  constructor(folder: string, out: string) {
    this.#folder = folder;
    const ignored = (path: string): boolean =>
      !this.#followed.has(path) && ((path === out && out !== folder) || this.#isForeign(path));
    this.#watcher = watch(folder, { ignored, ignoreInitial: true, ignorePermissionErrors: true })
      .on('all', (event, path) => {
        if (!event.endsWith('Dir')) this.#touched.add(path);
      })
      .on('error', (error) => (this.#failure = error));
  }

  async ready(): Promise<void> {
    await once(this.#watcher, 'ready').catch(() => undefined);
  }

  /** Also watches these, where they are outside the project or in a folder that is passed over. */
  follow(paths: Iterable<string>): void {
    for (const path of paths) {
      if (this.#followed.has(path) || !this.#isForeign(path)) continue;
      this.#followed.add(path);
      this.#watcher.add(path);
    }
  }

  /** Waits until files that matter have changed. Gives none once the signal is aborted. */
  async next(matters: (path: string) => boolean, signal: AbortSignal): Promise<string[]> {
    const changed = new Set<string>();
    while (!signal.aborted) {
      await sleep(QUIET_MS);
      if (this.#failure !== undefined)
        throw new UserError(`cannot watch the files: ${messageOf(this.#failure)}`);
      const fresh = [...this.#touched].filter((path) => matters(path) && this.#hasNewContent(path));
      this.#touched.clear();
      if (fresh.length === 0 && changed.size > 0) return [...changed];
      for (const path of fresh) changed.add(path);
    }
    return [];
  }

  close(): Promise<void> {
    return this.#watcher.close();
  }

  /** An app that generates the same file at each start must not be restarted for ever. */
  #hasNewContent(path: string): boolean {
    const digest = digestOf(path);
    const isNew = !this.#digests.has(path) || this.#digests.get(path) !== digest;
    this.#digests.set(path, digest);
    return isNew;
  }

  #isForeign(path: string): boolean {
    const inside = relative(this.#folder, path);
    return (
      isAbsolute(inside) ||
      inside.split(sep).some((name) => name.startsWith('.') || FOREIGN_FOLDERS.includes(name))
    );
  }
}

function digestOf(path: string): string | undefined {
  try {
    return createHash('sha256').update(readFileSync(path)).digest('hex');
  } catch {
    return undefined;
  }
}
