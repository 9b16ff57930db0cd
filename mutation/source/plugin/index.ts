import type { StrykerOptions } from '@stryker-mutator/api/core';
import {
  commonTokens,
  declareFactoryPlugin,
  declareValuePlugin,
  PluginKind,
  tokens,
} from '@stryker-mutator/api/plugin';
import type { TestRunner } from '@stryker-mutator/api/test-runner';
import { keepLogServerOnLoopback } from './log-server.js';
import { pluginOptionsShape } from './options.js';
import type { Session } from './session.js';
import { wiringIgnorer } from './wiring.js';

keepLogServerOnLoopback();

/** Stryker's main process loads its plugins too, so the heavy part is imported only in a worker. */
function createRunner(options: StrykerOptions): TestRunner {
  let opening: Promise<Session> | undefined;
  const session = (): Promise<Session> =>
    (opening ??= import('./session.js').then(({ Session }) => new Session(options)));
  return {
    capabilities: () => ({ reloadEnvironment: true }),
    init: async () => (await session()).start(),
    dryRun: async () => (await session()).dryRun(),
    mutantRun: async (run) => (await session()).mutantRun(run),
    dispose: async () => (await opening)?.close(),
  };
}
createRunner.inject = tokens(commonTokens.options);

/**
 * Makes Indenture a test runner of Stryker's.
 *
 * @example
 * // stryker.config.json
 * { "plugins": ["indenture/stryker"], "testRunner": "indenture", "ignorers": ["indenture"] }
 */
export const strykerPlugins: readonly unknown[] = [
  declareFactoryPlugin(PluginKind.TestRunner, 'indenture', createRunner),
  declareValuePlugin(PluginKind.Ignore, 'indenture', wiringIgnorer),
];

/** Lets Stryker check the key `indenture` of its config. */
export const strykerValidationSchema: object = { properties: { indenture: pluginOptionsShape } };
