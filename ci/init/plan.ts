import { existsSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { stringify } from 'yaml';
import { ProjectFiles } from './project-files.js';
import {
  STARTER_CONFIG,
  STARTER_FIXTURES,
  STARTER_SCHEMA,
  STARTER_SERVER,
  STARTER_SUITE,
} from './starter.js';
import { surveyOf, type Survey } from './survey.js';

/** What `init` is going to write. */
export interface Plan {
  /** Text by absolute path. */
  files: Map<string, string>;
  advice: string[];
}

const PACKAGE_FOLDER = 'node_modules/indenture';

/**
 * A config that fits the project around it, with a first suite where there is none. An empty folder gets an API too.
 *
 * @example projectPlan('/project/indenture.yaml', isCollectionFile).files;
 */
export function projectPlan(configPath: string, isCollection: (path: string) => boolean): Plan {
  const folder = dirname(configPath);
  const survey = surveyOf(new ProjectFiles(folder), isCollection);
  const files = new Map<string, string>();
  const addYaml = (path: string, schema: 'config' | 'suite', text: string): void =>
    void files.set(path, schemaComment(path, folder, schema) + text);

  if (survey) {
    addYaml(configPath, 'config', configText(survey));
    if (survey.settings.suites === undefined)
      addYaml(join(folder, 'suites/api.yaml'), 'suite', suiteText(survey));
    return { files, advice: survey.advice };
  }
  addYaml(configPath, 'config', STARTER_CONFIG);
  files.set(join(folder, 'server.mjs'), STARTER_SERVER);
  files.set(join(folder, 'schema.sql'), STARTER_SCHEMA);
  files.set(join(folder, 'fixtures/notes.yaml'), STARTER_FIXTURES);
  addYaml(join(folder, 'suites/notes.yaml'), 'suite', STARTER_SUITE);
  return { files, advice: [] };
}

function configText({ settings }: Survey): string {
  const sections = Object.entries<unknown>({ ...settings, suites: settings.suites ?? ['suites/**/*'] })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => stringify({ [key]: value }, { lineWidth: 0, singleQuote: true }));
  if (!settings.app) {
    sections.unshift(
      '# app:\n#   start: the command that starts the API on $PORT\n# baseUrl: or the URL of one that already runs\n',
    );
  }
  return sections.join('\n');
}

function suiteText({ firstPath }: Survey): string {
  const test = { name: 'answers', request: `GET ${firstPath}`, expect: { status: '2xx' } };
  return stringify({ suite: 'API', tests: [test] }, { lineWidth: 0 });
}

/** The line that gives completion in editors. In a workspace the package lies further up. */
function schemaComment(path: string, folder: string, schema: string): string {
  let holder = folder;
  while (!existsSync(join(holder, PACKAGE_FOLDER)) && dirname(holder) !== holder) holder = dirname(holder);
  if (!existsSync(join(holder, PACKAGE_FOLDER))) holder = folder;
  const target = relative(dirname(path), join(holder, PACKAGE_FOLDER, 'dist/schemas', `${schema}.json`));
  return `# yaml-language-server: $schema=${target.replaceAll(sep, '/')}\n`;
}
