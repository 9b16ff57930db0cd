import { formatDuration } from '../../core/duration.js';
import { UserError, type Position } from '../../core/errors.js';
import { redactError } from '../../core/redaction/redact-results.js';
import { Secrets } from '../../core/redaction/secrets.js';
import { displayPath, readSourceFile } from '../../core/source-file.js';
import type { Companion } from '../companions.js';
import type { Project } from '../project.js';
import { RunStopper } from '../set-up-errors.js';
import { Janitor } from '../stage/janitor.js';
import { HostProcess } from './host-process.js';
import type { Listing, Problem, Site } from './protocol.js';

/** The first file also pays for starting the compiler. */
const LEAST_TIME_TO_LOAD_MS = 10_000;
/** How long the process that listed the tests waits for a worker to take it over. */
const TIME_AS_SPARE_MS = 30_000;

interface Lister {
  host: HostProcess;
  /** Its own, because no stage exists yet. */
  janitor: Janitor;
}

/**
 * The test files of a project, and the processes that run them. Every process loads every file in the
 * same order, so that what one file sets in Pactum does not depend on which worker got which test.
 */
export class Hosts {
  static readonly #ofProject = new WeakMap<Project, Hosts>();

  readonly #listings = new Map<string, Listing>();
  #lister: Lister | undefined;
  #expiry: NodeJS.Timeout | undefined;

  private constructor(readonly project: Project) {}

  static of(project: Project): Hosts {
    const hosts = Hosts.#ofProject.get(project) ?? new Hosts(project);
    Hosts.#ofProject.set(project, hosts);
    return hosts;
  }

  /** Runs a file's top level, and gives what it declares. */
  async list(file: string): Promise<Listing> {
    const known = this.#listings.get(file);
    if (known) return known;
    const spare = this.takeSpare();
    const janitor = spare?.janitor ?? new Janitor();
    let host = spare?.host;
    try {
      host ??= await this.start(janitor);
      const listing = await this.#load(file, host);
      this.#listings.set(file, listing);
      this.#keepSpare({ host, janitor });
      return listing;
    } catch (error) {
      await host?.stop();
      janitor.cleanUp();
      if (!(error instanceof UserError)) throw error;
      const secrets = new Secrets(this.project.config.settings.redact);
      learnEnvironment(secrets);
      throw redactError(error, secrets);
    }
  }

  /** For `Companions.of`. */
  readonly companion = (janitor: Janitor): WorkerHost => new WorkerHost(this, janitor);

  async start(janitor: Janitor, signal?: AbortSignal): Promise<HostProcess> {
    const host = new HostProcess(this.project.config.folder, janitor);
    try {
      await host.ready;
      for (const [file, listing] of this.#listings) {
        if (outlineOf(await this.#load(file, host, signal)) === outlineOf(listing)) continue;
        throw new RunStopper(`${displayPath(file)} declares other tests each time that it loads`, {
          fix: 'every worker loads it anew: let no test depend on chance or the time for its existence',
        });
      }
      return host;
    } catch (error) {
      await host.stop();
      throw error;
    }
  }

  takeSpare(): Lister | undefined {
    const spare = this.#lister;
    this.#lister = undefined;
    clearTimeout(this.#expiry);
    spare?.host.hold(true);
    return spare;
  }

  #keepSpare(lister: Lister): void {
    this.#lister = lister;
    lister.host.hold(false);
    this.#expiry = setTimeout(() => this.takeSpare()?.janitor.cleanUp(), TIME_AS_SPARE_MS).unref();
  }

  async #load(file: string, host: HostProcess, interruption?: AbortSignal): Promise<Listing> {
    const limitMs = Math.max(this.project.timeoutMs, LEAST_TIME_TO_LOAD_MS);
    const timeout = AbortSignal.timeout(limitMs);
    const signal = interruption ? AbortSignal.any([interruption, timeout]) : timeout;
    const problems = host.strays.splice(0);
    const ending = await host.follow({ type: 'load', file }, signal, (request) => {
      if (request.type === 'problem') problems.push(request.problem);
      else if (request.type !== 'checks') host.answer(request, { refusal: 'no test is running' });
    });
    interruption?.throwIfAborted();
    const { listing, problem = problems[0] } = ending.status === 'done' ? ending.outcome : {};
    if (listing && !problem) return listing;
    const start = `${displayPath(file)} failed to load`;
    if (problem) throw errorOf(start, problem, host.printed);
    const cause =
      ending.status === 'aborted' && ending.isLooping ? 'is still in an endless loop' : 'is still waiting';
    const reason =
      ending.status === 'died'
        ? `its process ${ending.how}`
        : `after ${formatDuration(limitMs)}, its top level ${cause}`;
    throw errorOf(start, { message: reason }, host.printed);
  }
}

/** A worker's process for test files, started anew whenever a test has ended it or left it unfit. */
export class WorkerHost implements Companion {
  readonly #hosts: Hosts;
  readonly #janitor: Janitor;
  readonly #strays: Problem[] = [];
  #process: HostProcess | undefined;
  #listersJanitor: Janitor | undefined;

  constructor(hosts: Hosts, janitor: Janitor) {
    this.#hosts = hosts;
    this.#janitor = janitor;
  }

  async process(signal: AbortSignal, secrets?: Secrets): Promise<HostProcess> {
    if (secrets && !this.#process) learnEnvironment(secrets);
    const spare = this.#process ? undefined : this.#hosts.takeSpare();
    if (spare) [this.#process, this.#listersJanitor] = [spare.host, spare.janitor];
    if (this.#process?.isAlive === false) await this.discard();
    return (this.#process ??= await this.#hosts.start(this.#janitor, signal));
  }

  /** What went wrong between two tests. */
  takeStrays(): Problem[] {
    return [...this.#strays.splice(0), ...(this.#process?.strays.splice(0) ?? [])];
  }

  async discard(): Promise<void> {
    const host = this.#process;
    this.#process = undefined;
    this.#strays.push(...(host?.strays ?? []));
    await host?.stop();
    this.#listersJanitor?.cleanUp();
    this.#listersJanitor = undefined;
  }

  async close(): Promise<void> {
    await this.discard();
    const [stray] = this.#strays;
    if (stray) throw errorOf('a test file failed after its tests had ended', stray, '');
  }
}

/** A test reads `process.env` without us, and may print what it finds. */
function learnEnvironment(secrets: Secrets): void {
  for (const [name, value = ''] of Object.entries(process.env))
    if (secrets.isSecretKey(name) && !/^(OLD)?PWD$/.test(name)) secrets.add(value);
}

export function positionOf({ file, line, column }: Site): Position | undefined {
  try {
    return { file, line, column, lineText: readSourceFile(file).text.split('\n')[line - 1] ?? '' };
  } catch {
    // A source map may name a file that is not there.
    return undefined;
  }
}

function errorOf(start: string, { message, site, output = '' }: Problem, printed: string): UserError {
  // How esbuild tells of a syntax error. Its columns count from 0.
  const [, file, line, column, mistake] = /^(.+):(\d+):(\d+): ERROR: (.+)$/m.exec(output) ?? [];
  if (file !== undefined && mistake !== undefined) {
    const position = positionOf({ file, line: Number(line), column: Number(column) + 1 });
    return new UserError(`${start}: ${mistake}`, { position });
  }
  const said = [output.replace(/^at .*\n?/gm, '').trim(), printed].filter(Boolean).join('\n');
  return new UserError(`${start}: ${message}`, {
    position: site && positionOf(site),
    output: said || undefined,
  });
}

const outlineOf = ({ tests }: Listing): string => tests.map(({ site }) => site.line).join();
