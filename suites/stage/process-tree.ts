import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

/** A variable that every descendant inherits, also one that leaves the process group or loses its parent. */
export const TREE_VARIABLE = 'INDENTURE_PROCESS_TREE';

/** A process that leads a group of its own, and all that it has started. */
export class ProcessTree {
  readonly #seen = new Set<number>();

  constructor(
    readonly root: number,
    readonly mark: string,
  ) {}

  signal(signal: 'SIGTERM' | 'SIGKILL'): void {
    if (process.platform === 'win32') {
      spawnSync('taskkill', ['/pid', String(this.root), '/t', '/f'], { stdio: 'ignore' });
      return;
    }
    const strays = this.members().filter((pid) => pid !== this.root);
    for (const pid of [-this.root, ...strays]) send(pid, signal);
  }

  /** The processes that still run. */
  members(): number[] {
    if (process.platform === 'win32') return [];
    if (process.platform === 'linux') return markedProcesses(`${TREE_VARIABLE}=${this.mark}`);
    // Descent is lost when a parent ends, so what was found once is remembered.
    for (const pid of descendantsOf(this.root)) this.#seen.add(pid);
    return [...this.#seen].filter((pid) => send(pid, 0));
  }
}

function send(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

function markedProcesses(entry: string): number[] {
  const carriesMark = (pid: string): boolean => {
    try {
      return readFileSync(`/proc/${pid}/environ`).includes(entry);
    } catch {
      return false;
    }
  };
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name) && carriesMark(name))
    .map(Number);
}

function descendantsOf(root: number): number[] {
  const listing = spawnSync('ps', ['-A', '-o', 'pid=,ppid='], { encoding: 'utf8' });
  if (listing.status !== 0) return [];
  const pairs = Array.from(listing.stdout.matchAll(/(\d+) +(\d+)/g), (pair) => pair.slice(1).map(Number));
  const family = new Set([root]);
  for (const parent of family) for (const [pid = root, ppid] of pairs) if (ppid === parent) family.add(pid);
  family.delete(root);
  return [...family];
}
