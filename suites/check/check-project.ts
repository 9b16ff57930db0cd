import type { Settings } from '../../core/config-shape.js';
import type { Config } from '../../core/config.js';
import { UserError } from '../../core/errors.js';
import type { Secrets } from '../../core/redaction/secrets.js';
import type { Variables } from '../../core/template.js';
import type { NewmanOptions } from '../postman/options.js';
import { fixtureFiles, openProject, type Project } from '../project.js';
import { contractFileOf } from '../run/configured-contract.js';
import { loadSuites } from '../run/find-suites.js';
import { allocateAddresses, valuesOf } from '../stage/addresses.js';
import type { DataOptions } from '../stage/data-sets.js';
import { mistakesOnStage, refuseHomelessFixtures } from '../stage/stages.js';
import { stageVariables } from '../stage/variables.js';
import { defaultRepliesOf } from '../stubs/live-stubs.js';
import type { Suite } from '../test.js';
import { commandMistakes, identityMistakes } from './config-placeholders.js';
import type { Mistakes } from './mistakes.js';
import type { SalvagedConfig } from './salvage-config.js';
import { ANYTHING, TrialData } from './trial-data.js';

export interface CheckOptions extends DataOptions {
  paths: readonly string[];
  newman: NewmanOptions;
  secrets: Secrets;
}

export interface Checked {
  suites: Suite[];
  fixtureFiles: number;
}

type Key = keyof Settings;
const NEEDED_FOR_DATA: Key[] = ['database', 'providers'];
const NEEDED_TO_LOAD: Key[] = ['suites', 'patterns', 'steps', 'stubs', 'isolation'];
const NEEDED_FOR_NAMES: Key[] = ['app', 'baseUrl', 'database', 'auth', 'stubs', 'postman'];

/** Adds to `mistakes` all that can be found without the app, and says what was looked at. */
export async function checkProject(
  { config, lost }: SalvagedConfig,
  options: CheckOptions,
  mistakes: Mistakes,
): Promise<Checked> {
  const { settings, file, folder } = config;
  const has = (keys: Key[]): boolean => !keys.some((key) => lost.has(key));
  await mistakes.attempt(() => checkContract(config));
  await mistakes.attempt(() => defaultRepliesOf(config));

  const named = await mistakes.attempt(() => fixtureFiles(settings.fixtures, file, [folder]));
  const fixtures = lost.has('fixtures') ? undefined : named;
  const loadable = { ...config, settings: { ...settings, fixtures: fixtures && settings.fixtures } };
  const project = await mistakes.attempt(() => openProject(loadable, options.newman));
  const suites = project && has(NEEDED_TO_LOAD) ? await checkSuites(project, options.paths, mistakes) : [];

  const data = new TrialData(config, options, mistakes);
  if (has(NEEDED_FOR_DATA)) await data.prepare();
  const ofConfig = fixtures ? await data.variablesOf(fixtures.paths) : ANYTHING;
  const ofSuites = new Map<Suite, Variables>();
  for (const suite of suites)
    ofSuites.set(
      suite,
      suite.fixtures === project?.fixtures ? ofConfig : await data.variablesOf(suite.fixtures.paths),
    );

  if (has(NEEDED_FOR_NAMES)) await checkNames(config, ofConfig, ofSuites, options.secrets, mistakes);
  const lists = [fixtures, ...suites.map((suite) => suite.fixtures)];
  return { suites, fixtureFiles: new Set(lists.flatMap((list) => list?.paths ?? [])).size };
}

async function checkContract(config: Config): Promise<void> {
  const path = contractFileOf(config);
  if (path === undefined) return;
  const { loadContract } = await import('../contract.js');
  await loadContract(path, {
    namedAt: config.file.positionOf(['openapi']),
    fetchText: () => Promise.reject(new Error('a contract in a file refers only to files')),
  });
}

async function checkSuites(project: Project, paths: readonly string[], mistakes: Mistakes): Promise<Suite[]> {
  const loaded = await loadSuites(project, paths);
  const suites = loaded.suites.filter(({ tests }) => tests.length > 0);
  mistakes.add(loaded.mistakes);
  if (suites.length + loaded.mistakes.length === 0)
    mistakes.add([new UserError('no test found: the suites are empty')]);
  return suites;
}

/** Placeholders and identities, against a stage that is never started. */
async function checkNames(
  config: Config,
  ofConfig: Variables,
  ofSuites: ReadonlyMap<Suite, Variables>,
  secrets: Secrets,
  mistakes: Mistakes,
): Promise<void> {
  const { settings, folder } = config;
  const stubPorts = new Map(
    Object.entries(settings.stubs ?? {}).map(([name, stub]) => [name, stub?.port ?? 0]),
  );
  const addresses = await allocateAddresses(settings, folder);
  const ofStage = stageVariables(valuesOf(addresses, stubPorts), undefined, secrets);
  const withFixtures =
    (ofFixtures: Variables): Variables =>
    (name) =>
      (name.startsWith('fixtures.') ? ofFixtures : ofStage)(name);

  mistakes.add(commandMistakes(config, ofStage));
  // An identity may be meant for one suite's own fixtures.
  const haveOwnData = [...ofSuites.values()].some((variables) => variables !== ofConfig);
  mistakes.add(identityMistakes(config, withFixtures(haveOwnData ? ANYTHING : ofConfig)));
  await mistakes.attempt(() => refuseHomelessFixtures([...ofSuites.keys()], settings));
  for (const [suite, ofFixtures] of ofSuites)
    mistakes.add(mistakesOnStage(suite, config, withFixtures(ofFixtures)));
}
