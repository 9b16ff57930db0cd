import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Config } from '../../core/config.js';
import { throwIfAny } from '../../core/errors.js';
import { textOf } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { fill, splitPlaceholders, type Variables } from '../../core/template.js';
import { RunStopper } from '../set-up-errors.js';
import type { Addresses } from './addresses.js';
import type { Janitor } from './janitor.js';
import { ShellProcess } from './shell-process.js';
import { unknownPlaceholders } from './variables.js';

/** Other braces in a command are some tool's own, as in `docker inspect --format {{.State}}`. */
const STAGE_NAME = /^(baseUrl$|(app|database|services|stubs|env)\.)/;

export function inCommand(variables: Variables): Variables {
  return (name) => (STAGE_NAME.test(name) ? variables(name) : null);
}

/** Runs the config's shell commands with the variables of one stage. */
export class Commands {
  readonly #env: Record<string, string>;

  constructor(
    readonly config: Config,
    readonly addresses: Addresses,
    readonly variables: Variables,
    readonly janitor: Janitor,
  ) {
    const settings = config.settings.app?.env ?? {};
    throwIfAny(unknownPlaceholders(settings, config.file, ['app', 'env'], variables));
    const filled = Object.entries(settings).map(([name, value]): [string, string] => [
      name,
      textOf(fill(value, variables)),
    ]);
    this.#env = { ...stageEnvironment(addresses), ...Object.fromEntries(filled) };
  }

  /** Starts the command that stands at `setting` in the config. */
  start(setting: Path, written: string, extraEnv: Record<string, string> = {}): ShellProcess {
    const env = { ...this.#env, ...extraEnv };
    throwIfAny(unknownPlaceholders(written, this.config.file, setting, inCommand(this.variables)));
    const words = splitPlaceholders(written).map((part, index) => {
      if (typeof part === 'string') return part;
      if (!STAGE_NAME.test(part.name))
        return written.slice(part.offset, written.indexOf('}}', part.offset) + 2);
      const value = textOf(this.variables(part.name));
      if (/^[\w/:.-]+$/.test(value)) return value;
      // Through a variable, the shell never reads the value as a command.
      const variable = `INDENTURE_VALUE_${index}`;
      env[variable] = value;
      return process.platform === 'win32' ? `"%${variable}%"` : `"\${${variable}}"`;
    });
    return new ShellProcess({ text: words.join(''), folder: this.config.folder, env }, this.janitor);
  }

  /** Runs one of the `database` commands to its end. Gives its last output. */
  async complete(key: 'migrate' | 'seed' | 'reset', signal: AbortSignal): Promise<string> {
    signal.throwIfAborted();
    const setting = ['database', key];
    const running = this.start(setting, this.config.settings.database?.[key] ?? '');
    running.closeInput();
    const kill = (): void => running.kill();
    signal.addEventListener('abort', kill);
    await running.ended;
    signal.removeEventListener('abort', kill);
    await running.stop();
    signal.throwIfAborted();
    if (running.succeeded) return running.output;
    const position = this.config.file.positionOf(setting);
    throw new RunStopper(`\`database.${key}\` ${running.ending ?? 'failed'}`, {
      position,
      output: running.output,
    });
  }
}

function stageEnvironment({ port, databasePath }: Addresses): Record<string, string> {
  return {
    // Through it, the API that `init` writes finds SQLite, wherever Indenture is installed.
    INDENTURE_PACKAGE: fileURLToPath(new URL('../../../package.json', import.meta.url)),
    ...(port !== undefined && { PORT: String(port) }),
    ...(databasePath !== undefined && {
      DATABASE_PATH: databasePath,
      DATABASE_URL: `sqlite:///${databasePath.replaceAll(sep, '/')}`,
    }),
  };
}
