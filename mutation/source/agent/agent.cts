// Preloaded into every Node process of the app. It is CommonJS because `--import` changes how an entry is loaded.
import fs = require('node:fs');
import net = require('node:net');
import path = require('node:path');
import readline = require('node:readline');
import threads = require('node:worker_threads');
import type { Account, ActiveMutant, Notice, Setting } from './messages.cjs';
import OpenRequests = require('./open-requests.cjs');

/** What Stryker's instrumented files share. They keep this object and `mutantCoverage`, so neither is replaced. */
interface Instruments {
  activeMutant?: string | undefined;
  hitCount?: number | undefined;
  hitLimit?: number | undefined;
  mutantCoverage: { static: Record<string, number>; perTest: object };
}

/** Switches the mutant inside one process or thread, and tells what came of it. */
class Agent {
  readonly instruments: Instruments = { mutantCoverage: { static: {}, perTest: {} } };
  readonly #requests: OpenRequests;
  #setting: Setting = {};
  #incidents: Pick<Account, 'crash' | 'stalled'> = {};

  constructor(folder: string, requests: OpenRequests) {
    this.#requests = requests;
    const name = `${process.pid}-${threads.threadId}`;
    // The file says at once that there is an agent to wait for, and takes the account of one that ends.
    const letterbox = path.join(folder, 'agents', name);
    fs.writeFileSync(letterbox, '');
    process.on('exit', () => {
      if (fs.existsSync(letterbox)) fs.writeFileSync(letterbox, JSON.stringify(this.#account()));
    });

    const { port, key, setting } = JSON.parse(
      fs.readFileSync(path.join(folder, 'notice.json'), 'utf8'),
    ) as Notice;
    this.#apply(setting);
    const socket = net.connect({ host: '127.0.0.1', port, noDelay: true }).unref();
    socket.write(`${key} ${name}\n`);
    // Without its switchboard, nobody would ever stop this process.
    socket.on('close', () => process.kill(process.pid, 'SIGKILL'));
    readline
      .createInterface(socket)
      .on('error', () => undefined)
      .on('line', (line) => {
        const account = this.#account();
        this.#apply(JSON.parse(line) as Setting);
        socket.write(`${JSON.stringify(account)}\n`);
      });
  }

  #account(): Account {
    const { mutantCoverage, hitCount = 0 } = this.instruments;
    const coverage = this.#setting.isMeasuring ? mutantCoverage.static : {};
    return { coverage, hits: hitCount, slowestRequestMs: this.#requests.takeSlowestMs(), ...this.#incidents };
  }

  #apply(setting: Setting): void {
    const { mutant } = setting;
    this.#setting = setting;
    this.#incidents = {};
    this.instruments.mutantCoverage.static = {};
    Object.assign(this.instruments, { activeMutant: mutant?.id, hitCount: 0, hitLimit: mutant?.hitLimit });
    this.#requests.stopWatching();
    process.off('uncaughtException', this.#outliveCrash);
    if (mutant) this.#guard(mutant);
  }

  #guard({ stallMs, outlivesCrash }: ActiveMutant): void {
    this.#requests.watchForStalls(stallMs, (request) => (this.#incidents.stalled ??= request));
    if (outlivesCrash) process.on('uncaughtException', this.#outliveCrash);
  }

  readonly #outliveCrash = (error: unknown): void => {
    // With a handler of the app's own, this is no crash.
    if (process.listenerCount('uncaughtException') > 1) return;
    this.#incidents.crash ??=
      error instanceof Error ? `${error.name}: ${error.message}` : 'an uncaught value';
    this.#requests.dropAll();
  };
}

const folder = process.env.INDENTURE_SWITCHBOARD;
if (folder !== undefined) {
  const requests = new OpenRequests();
  let agent: Agent | undefined;
  // Only instrumented code asks for this, so npm, a shell wrapper or a loader's thread never gets an agent.
  Object.defineProperty(globalThis, '__stryker__', {
    configurable: true,
    get: () => (agent ??= new Agent(folder, requests)).instruments,
  });
}
