import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { tryParseJson } from '../../../core/json.js';
import type { Account, Notice, Setting } from '../agent/messages.cjs';

const AGENT = fileURLToPath(new URL('../agent/agent.cjs', import.meta.url));
/** After this, an agent that has announced itself but not called is taken for dead. */
const TIME_TO_CALL_MS = 1000;

/** The accounts of all agents, as one. */
export interface Accounts extends Account {
  /** Set where a process was too busy to answer. */
  isStuck?: boolean;
}

interface Line {
  socket: Socket;
  answers: AsyncIterator<string, undefined>;
}

/** Switches the mutant in every process of one stage that runs instrumented code. */
export class Switchboard {
  readonly #folder: string;
  readonly #key = randomUUID();
  readonly #server = createServer({ noDelay: true }, (socket) => void this.#pickUp(socket));
  readonly #lines = new Map<string, Line>();

  constructor(folder: string) {
    this.#folder = folder;
    mkdirSync(join(folder, 'agents'), { recursive: true });
  }

  /** The variables that put an agent into each Node process, also behind `npm start`. */
  environment(nodeOptions: string): Record<string, string> {
    return {
      INDENTURE_SWITCHBOARD: this.#folder,
      NODE_OPTIONS: `--require ${JSON.stringify(AGENT)} ${nodeOptions}`.trim(),
    };
  }

  async open(): Promise<void> {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    this.#post({});
  }

  /** Settles once every process has the new setting, with what happened under the one before. */
  async switchTo(setting: Setting, withinMs: number): Promise<Accounts> {
    this.#post(setting);
    const names = readdirSync(join(this.#folder, 'agents'));
    const accounts = await Promise.all(names.map((name) => this.#tell(name, setting, withinMs)));
    return accounts.reduce<Accounts>(sum, { coverage: {}, hits: 0, slowestRequestMs: 0 });
  }

  /** For after the app was stopped. */
  forgetAgents(): void {
    for (const name of readdirSync(join(this.#folder, 'agents'))) this.#forget(name);
  }

  close(): void {
    for (const { socket } of this.#lines.values()) socket.destroy();
    this.#server.close();
  }

  #post(setting: Setting): void {
    const notice: Notice = { port: (this.#server.address() as AddressInfo).port, key: this.#key, setting };
    const draft = join(this.#folder, 'draft.json');
    writeFileSync(draft, JSON.stringify(notice));
    renameSync(draft, join(this.#folder, 'notice.json'));
  }

  async #pickUp(socket: Socket): Promise<void> {
    const reader = createInterface(socket).on('error', () => reader.close());
    const answers: Line['answers'] = reader[Symbol.asyncIterator]();
    const [key, name = ''] = (await nextOf(answers))?.split(' ') ?? [];
    if (key === this.#key) this.#lines.set(name, { socket, answers });
    else socket.destroy();
  }

  async #tell(name: string, setting: Setting, withinMs: number): Promise<Partial<Accounts>> {
    const deadline = performance.now() + TIME_TO_CALL_MS;
    while (!this.#lines.has(name) && !this.#lastWords(name) && performance.now() < deadline) await sleep(2);
    const line = this.#lines.get(name);
    if (line) {
      let timer;
      const late = new Promise<null>((resolve) => (timer = setTimeout(resolve, withinMs, null)));
      line.socket.write(`${JSON.stringify(setting)}\n`);
      const answer = await Promise.race([nextOf(line.answers), late]);
      clearTimeout(timer);
      if (answer === null) return { isStuck: true };
      if (answer !== undefined) return JSON.parse(answer) as Account;
    }
    const account = this.#lastWords(name);
    if (account || line || !isAlive(Number.parseInt(name))) this.#forget(name);
    return account ?? {};
  }

  #lastWords(name: string): Account | undefined {
    return tryParseJson(readFileSync(join(this.#folder, 'agents', name), 'utf8')) as Account | undefined;
  }

  #forget(name: string): void {
    this.#lines.delete(name);
    rmSync(join(this.#folder, 'agents', name));
  }
}

/** Gives nothing once the other side has gone. */
const nextOf = (answers: Line['answers']): Promise<string | undefined> =>
  answers.next().then(
    ({ value }) => value,
    () => undefined,
  );

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

function sum(
  total: Accounts,
  { coverage = {}, hits = 0, slowestRequestMs = 0, ...incidents }: Partial<Accounts>,
): Accounts {
  addCoverage(total.coverage, coverage);
  return {
    ...incidents,
    ...total,
    hits: total.hits + hits,
    slowestRequestMs: Math.max(total.slowestRequestMs, slowestRequestMs),
  };
}

export function addCoverage(total: Account['coverage'], more: Account['coverage']): Account['coverage'] {
  for (const [id, count] of Object.entries(more)) total[id] = (total[id] ?? 0) + count;
  return total;
}
