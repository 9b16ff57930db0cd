import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { accessSync, constants, mkdirSync, mkdtempSync, realpathSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { Writable } from 'node:stream';
import { TREE_VARIABLE } from './process-tree.js';

/**
 * Reads the latest list of process groups until its input closes, which happens however Indenture ends.
 * Where there is a /proc, it also finds the processes that have left their group, by their mark.
 */
const WATCHDOG = `
while read -r line; do groups=$line; done
for group in $groups; do kill -s KILL -- "-$group"; done
for entry in $(grep -ls "$2" /proc/[0-9]*/environ); do pid=\${entry#/proc/}; kill -s KILL "\${pid%/environ}"; done
rm -rf -- "$1" "$3"`;

const MEMORY_FOLDER = '/dev/shm';
const ROOM_IN_MEMORY_BYTES = 2 * 2 ** 30;

export interface Killable {
  readonly pid: number | undefined;
  kill(): void;
}

/** Owns a run's temporary folder, and sees that neither it nor any process outlives the run. */
export class Janitor {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'indenture-')));
  /** How the mark of every process tree of this run starts. A run inside such a tree stays a part of it. */
  readonly mark = [process.env[TREE_VARIABLE], randomUUID()].filter(Boolean).join('/');
  readonly #processes = new Set<Killable>();
  readonly #inMemory = join(MEMORY_FOLDER, basename(this.folder));
  readonly #watchdog =
    process.platform === 'win32' ? undefined : startWatchdog([this.folder, this.#inMemory], this.mark);

  constructor() {
    process.on('exit', this.cleanUp);
  }

  /** A folder for SQLite files. In memory, a commit or a reset does not wait for the disk, which is most of its time. */
  makeDatabaseFolder(): string {
    if (!hasRoomInMemory()) return this.folder;
    mkdirSync(this.#inMemory, { recursive: true, mode: 0o700 });
    return this.#inMemory;
  }

  watch(child: Killable): void {
    this.#processes.add(child);
    this.#tellWatchdog();
  }

  forget(child: Killable): void {
    this.#processes.delete(child);
    this.#tellWatchdog();
  }

  /** Synchronous, so that it also works as the process exits. */
  readonly cleanUp = (): void => {
    process.off('exit', this.cleanUp);
    for (const child of this.#processes) child.kill();
    this.#processes.clear();
    try {
      for (const folder of [this.#inMemory, this.folder])
        rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    } catch {
      // Windows does not delete a file that is still open. That must not cost the run its results.
    }
    this.#watchdog?.stop();
  };

  #tellWatchdog(): void {
    this.#watchdog?.input.write(`${Array.from(this.#processes, ({ pid }) => pid).join(' ')}\n`);
  }
}

/** Docker gives a container only 64 MB there. Who sets TMPDIR has said where files go. */
function hasRoomInMemory(): boolean {
  if (process.platform !== 'linux' || process.env.TMPDIR !== undefined) return false;
  try {
    accessSync(MEMORY_FOLDER, constants.W_OK);
    const { bavail, bsize } = statfsSync(MEMORY_FOLDER);
    return bavail * bsize >= ROOM_IN_MEMORY_BYTES;
  } catch {
    return false;
  }
}

/** No handler runs on SIGKILL or a crash of Node itself, so a shell stands by. */
function startWatchdog(
  [folder, inMemory]: [string, string],
  mark: string,
): { input: Writable; stop(): void } {
  const shell = spawn(
    '/bin/sh',
    ['-c', WATCHDOG, 'indenture-watchdog', folder, `${TREE_VARIABLE}=${mark}`, inMemory],
    {
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    },
  );
  // The run can do without its watchdog.
  shell.on('error', () => undefined).unref();
  shell.stdin.on('error', () => undefined);
  return { input: shell.stdin, stop: () => shell.kill('SIGKILL') };
}
