import { join, posix } from 'node:path';
import { escapePath } from 'tinyglobby';
import type { Settings } from '../../core/config-shape.js';
import { UserError } from '../../core/errors.js';
import { isJsonObject, type Json } from '../../core/json.js';
import { valueAt } from '../../core/path.js';
import { SOURCE_FILE } from '../../core/project-layout.js';
import { SourceFile } from '../../core/source-file.js';
import { YamlFile } from '../../core/yaml-file.js';
import type { ProjectFiles } from './project-files.js';

/** What a project's files say about how to test it. */
export interface Survey {
  settings: Settings;
  /** What was found but left out of the settings, or not found, as sentences. */
  advice: string[];
  /** A path that a first test can get. */
  firstPath: string;
}

const YAML = /\.ya?ml$/i;
const ALICE_ENTITY = /^['"]?\\?[A-Z]\w*(\\+\w+)+['"]?\s*:\s*(#.*)?\n(\s*(#.*)?\n)*[ \t]+\S/m;
/** Symfony's own mapping files are keyed by class too. */
const FRAMEWORK_FOLDER = /(^|\/)(config|translations)\//;
const OPENAPI_VERSION = /^openapi\s*:\s*['"]?3|"openapi"\s*:\s*"3/m;
const TOOL_CONFIG = /(^|\/)[^/]*\.config\.\w+$/;

/** Gives nothing for a folder that has neither an API nor tests of one. */
export function surveyOf(files: ProjectFiles, isCollection: (path: string) => boolean): Survey | undefined {
  const advice: string[] = [];
  const packages = files.entriesOf('composer.json', 'require', 'require-dev');
  const uses = (name: RegExp): boolean => Object.keys(packages).some((key) => name.test(key));
  const isSymfony = uses(/^symfony\/framework-bundle$/) && files.has('bin/console');
  const app = phpApp(files, isSymfony) ?? nodeApp(files);
  const [schema] = files.find(/(^|\/)[^/]*(schema|structure)[^/]*\.sql$/i, /create\s+table/i);
  const [openapi] = files.find(/\.(ya?ml|json)$/i, OPENAPI_VERSION);
  const fixtures = files.find(YAML, ALICE_ENTITY).filter((path) => !FRAMEWORK_FOLDER.test(path));
  const suites = [
    ...files.find(YAML, /^tests\s*:[^]*\brequest\s*:/m),
    ...files.find(/\.feature$/i),
    ...files.find(/\.json$/i).filter((path) => isCollection(join(files.folder, path))),
  ];
  const hasCode = files.find(SOURCE_FILE).some((path) => !TOOL_CONFIG.test(path));
  if (!hasCode && (app ?? schema ?? openapi ?? fixtures[0] ?? suites[0]) === undefined) return undefined;

  let database: Settings['database'] = schema === undefined ? undefined : { schema };
  // Migrations are written for the production database; the mapping also makes SQLite tables.
  if (isSymfony && uses(/^doctrine\/orm$/)) database = { migrate: 'php bin/console doctrine:schema:create' };
  if (!app) advice.push('Say how the API starts under `app.start`, or where it runs under `baseUrl`.');
  else if (database) advice.push('The API must listen on $PORT and use the SQLite file in $DATABASE_URL.');
  else {
    advice.push(
      'The API must listen on $PORT. Until you set `database.schema` or `database.migrate`, tests use its usual database.',
    );
  }
  const canSeed = app !== undefined && database !== undefined && fixtures.length > 0;
  if (fixtures.length > 0 && !canSeed)
    advice.push(
      `With \`app\` and \`database\` set, add \`fixtures\`: ${patternsOf(fixtures, files).join(', ')}`,
    );
  const environment = environmentOf(files, advice);
  const isApiPlatform = uses(/^api-platform\//);
  const settings: Settings = {
    app,
    database,
    fixtures: canSeed ? patternsOf(fixtures, files) : undefined,
    suites: suites.length > 0 ? patternsOf(suites, files) : undefined,
    openapi,
    headers: isApiPlatform ? HYDRA_HEADERS : undefined,
    postman: environment === undefined ? undefined : { environment },
  };
  const firstPath = (openapi && firstPathIn(files.textOf(openapi))) ?? (isApiPlatform ? '/api' : '/');
  return { settings, advice, firstPath };
}

const HYDRA_HEADERS = {
  Accept: 'application/ld+json',
  'Content-Type': { default: 'application/ld+json', PATCH: 'application/merge-patch+json' },
};

function phpApp(files: ProjectFiles, isSymfony: boolean): Settings['app'] {
  const entry = ['public/index.php', 'web/index.php', 'index.php'].find((path) => files.has(path));
  if (entry === undefined) return undefined;
  // Without the E, PHP's server hides the environment, and Symfony takes DATABASE_URL from its .env file.
  const start = `php -d variables_order=EGPCS -S 127.0.0.1:{{app.port}} -t ${posix.dirname(entry)} ${entry}`;
  return isSymfony ? { start, env: { APP_ENV: 'test' } } : { start };
}

function nodeApp(files: ProjectFiles): Settings['app'] {
  const scripts = files.entriesOf('package.json', 'scripts');
  const script = ['start:test', 'start', 'dev'].find((name) => typeof scripts[name] === 'string');
  if (script !== undefined) return { start: script === 'start' ? 'npm start' : `npm run ${script}` };
  const [server] = files.find(/^(src\/)?server\.[cm]?js$/);
  return server === undefined ? undefined : { start: `node ${server}` };
}

/** Only one that is meant for this machine: another may aim the collection at production. */
function environmentOf(files: ProjectFiles, advice: string[]): string | undefined {
  const all = files.find(/postman_environment\.json$/i);
  const local = all.find((path) => /(^|[^a-z])(test|local|localhost|ci)[^a-z]/i.test(posix.basename(path)));
  if (local === undefined && all.length > 0)
    advice.push(`Name the environment to test with under \`postman.environment\`: ${all.join(', ')}`);
  return local;
}

/** A glob for a folder whose files of one kind were all found, so that later ones are taken too. */
function patternsOf(paths: readonly string[], files: ProjectFiles): string[] {
  const patterns = paths.map((path) => {
    const [folder, extension] = [posix.dirname(path), posix.extname(path)];
    const alike = files.all.filter((other) => posix.dirname(other) === folder && other.endsWith(extension));
    const isWhole = folder !== '.' && alike.every((other) => paths.includes(other));
    return isWhole ? `${escapePath(folder)}/*${extension}` : path;
  });
  return [...new Set(patterns)];
}

function firstPathIn(contract: string): string | undefined {
  try {
    const document = new YamlFile(new SourceFile('openapi', contract)).value as Json;
    const paths = valueAt(document, ['paths']);
    const server = valueAt(document, ['servers', 0, 'url']);
    const prefix = typeof server === 'string' ? server.replace(/^\w+:\/\/[^/]*|\/$/g, '') : '';
    const path = Object.keys(isJsonObject(paths) ? paths : {}).find(
      (key) => valueAt(document, ['paths', key, 'get']) !== undefined && !key.includes('{'),
    );
    return path && (/^\/[^{]*$/.test(prefix) ? prefix : '') + path;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
