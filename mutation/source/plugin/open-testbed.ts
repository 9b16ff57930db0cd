import { loadConfig, type Config } from '../../../core/config.js';
import { UserError } from '../../../core/errors.js';
import { Secrets } from '../../../core/redaction/secrets.js';
import { asList } from '../../../core/shape.js';
import { openProject } from '../../../suites/project.js';
import { chooseSuites } from '../../../suites/run/choose-suites.js';
import { canRunSideBySide } from '../../../suites/stage/stages.js';
import type { Hosting } from '../hosting.js';
import { refuseWithoutApp } from '../source-files.js';
import type { PluginOptions } from './options.js';
import { Testbed } from './testbed.js';

export interface Circumstances {
  hosting: Hosting | undefined;
  /** Whether the Stryker config says how many workers there are. */
  hasConcurrency: boolean;
  onSecret: (value: string) => void;
}

/** Loads the config and the suites that the options name. Nothing is started yet. */
export async function openTestbed(options: PluginOptions, circumstances: Circumstances): Promise<Testbed> {
  const { hosting, hasConcurrency, onSecret } = circumstances;
  if (hosting) process.chdir(hosting.workingFolder);
  const config = loadConfig(options.config);
  refuseWithoutApp(config);
  if (!hasConcurrency && !canRunSideBySide(config.settings)) {
    throw new UserError("Stryker's workers would share the app's data or a port", {
      fix: 'set `concurrency` to 1 in the Stryker config',
    });
  }
  const grep = options.grep === undefined ? undefined : new RegExp(options.grep, 'i');
  const suites = await chooseSuites(await openProject(config), asList(options.suites), {
    grep,
    tags: options.tags,
  });
  const inSandbox: Config = { ...config, folder: hosting?.appFolder ?? config.folder };
  return new Testbed(inSandbox, suites, new Secrets(config.settings.redact, onSecret));
}

export function instantOf({ now }: PluginOptions): Date {
  const instant = now === undefined ? new Date() : new Date(now);
  if (Number.isNaN(instant.getTime()))
    throw new UserError('`indenture.now` must be a time such as 2027-05-16T07:30:00Z');
  return instant;
}
