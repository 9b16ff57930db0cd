import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

const LISTENING = '0A';

/** Whether one of the processes listens on the port. Nothing where the system does not tell. */
export function listensOn(pids: readonly number[], port: number): boolean | undefined {
  if (process.platform !== 'linux') return undefined;
  const ending = `:${port.toString(16).toUpperCase().padStart(4, '0')}`;
  const sockets = ['tcp', 'tcp6']
    .flatMap((table) => orNone(() => readFileSync(`/proc/net/${table}`, 'latin1').split('\n')))
    .filter((line) => line.includes(ending))
    .map((line) => line.trim().split(/\s+/))
    .filter(([, local, , state]) => state === LISTENING && local?.endsWith(ending))
    .map((fields) => `socket:[${fields[9] ?? ''}]`);
  if (sockets.length === 0) return undefined;
  const filesOf = (pid: number): string[] =>
    orNone(() => readdirSync(`/proc/${pid}/fd`)).flatMap((file) =>
      orNone(() => [readlinkSync(`/proc/${pid}/fd/${file}`)]),
    );
  return pids.some((pid) => filesOf(pid).some((file) => sockets.includes(file)));
}

/** Processes and their files come and go while they are listed. */
function orNone(read: () => string[]): string[] {
  try {
    return read();
  } catch {
    return [];
  }
}
