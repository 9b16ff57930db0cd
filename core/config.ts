import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { configShape, type Settings } from './config-shape.js';
import { throwIfAny, UserError } from './errors.js';
import { checkShape } from './shape-check.js';
import { readSourceFile, SourceFile } from './source-file.js';
import { YamlFile } from './yaml-file.js';

export const DEFAULT_CONFIG_FILE = 'indenture.yaml';

export interface Config {
  settings: Settings;
  /** The folder that the config's paths and commands start from. */
  folder: string;
  /** For errors that point at a setting. */
  file: YamlFile;
  /** False when there is no config file, and so no setting. */
  exists: boolean;
}

/** Reads the named config, or else the default one if it is there. */
export function loadConfig(named?: string): Config {
  const path = resolve(named ?? DEFAULT_CONFIG_FILE);
  const exists = named !== undefined || existsSync(path);
  const file = new YamlFile(exists ? readSourceFile(path) : new SourceFile(path, ''));
  const settings = file.value === null ? {} : checkShape(file, configShape);
  throwIfAny([...contradictions(settings, file)]);
  return { settings, folder: dirname(path), file, exists };
}

/** The flags that take the place of settings. */
export interface Overrides {
  /** Stands in for the config's `app` or `baseUrl`. */
  baseUrl?: string;
  insecure?: boolean;
}

export function withOverrides(config: Config, { baseUrl, insecure }: Overrides): Config {
  if (baseUrl !== undefined && !isBaseUrl(baseUrl)) throw new UserError(`--base-url ${NO_BASE_URL}`);
  const settings = {
    ...config.settings,
    ...(baseUrl !== undefined && { app: undefined, baseUrl }),
    ...(insecure && { insecure }),
  };
  return { ...config, settings };
}

const NO_BASE_URL = 'must be a URL such as https://staging.example.org/api, without a login or a query';
const isBaseUrl = (text: string): boolean => /^https?:\/\/[^?#@\s]+$/i.test(text) && URL.canParse(text);

export function* contradictions(
  { app, baseUrl, database = {}, auth = {} }: Settings,
  file: YamlFile,
): Generator<UserError> {
  const conflict = (path: string[], other: string, fix: string): UserError =>
    file.error(path, `\`${path.at(-1) ?? ''}\` cannot be used together with \`${other}\``, {
      inKey: true,
      fix,
    });

  if (app && baseUrl !== undefined) {
    yield conflict(
      ['baseUrl'],
      'app',
      'keep `app` to have the API started for you, or `baseUrl` if it already runs',
    );
  }
  if (baseUrl !== undefined && !isBaseUrl(baseUrl)) {
    const fix = baseUrl.includes('{{')
      ? 'to take it from the environment, pass --base-url "$API_URL"'
      : undefined;
    yield file.error(['baseUrl'], `\`baseUrl\` ${NO_BASE_URL}`, { fix });
  }
  if (database.schema !== undefined && database.migrate !== undefined) {
    yield conflict(['database', 'migrate'], 'schema', 'keep the one that creates all the tables');
  }
  for (const key of ['schema', 'migrate', 'seed'] as const) {
    if (database[key] === undefined) continue;
    if (database.reset !== undefined) {
      yield conflict(['database', key], 'reset', '`reset` alone must leave the database ready for a test');
    } else if (baseUrl !== undefined) {
      yield conflict(
        ['database', key],
        'baseUrl',
        'an API that already runs has its own database: use `database.reset`',
      );
    }
  }
  for (const [name, identity] of Object.entries(auth)) {
    if (identity.json !== undefined && identity.form)
      yield conflict(['auth', name, 'form'], 'json', 'keep one body');
    if (identity.token !== undefined && identity.basic)
      yield conflict(['auth', name, 'basic'], 'token', 'keep one');
    const loginKey = (['json', 'form', 'token'] as const).find((key) => identity[key] !== undefined);
    if (loginKey && identity.request === undefined) {
      const fix = 'add the login request, such as `request: POST /login`';
      yield file.error(['auth', name, loginKey], `\`${loginKey}\` needs a \`request\``, { inKey: true, fix });
    }
  }
}
