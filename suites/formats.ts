import { isCollectionFile } from './postman/recognise.js';
import type { Project } from './project.js';
import type { Suite } from './test.js';

export type SuiteLoader = (file: string, project: Project) => Promise<Suite>;

interface Format {
  name: string;
  recognises(file: string): boolean;
  /** Imports the format's code, so that a run pays only for the formats that it has. */
  load: SuiteLoader;
}

const FORMATS: Format[] = [
  {
    name: 'a .yaml file',
    recognises: (file) => /\.ya?ml$/i.test(file),
    load: async (file, project) => (await import('./yaml/load-suite.js')).loadYamlSuite(file, project),
  },
  {
    name: 'a .feature file',
    recognises: (file) => /\.feature$/i.test(file),
    load: async (file, project) => (await import('./gherkin/load-feature.js')).loadFeature(file, project),
  },
  {
    name: 'a Postman collection',
    recognises: isCollectionFile,
    load: async (file, project) =>
      (await import('./postman/load-collection.js')).loadCollection(file, project),
  },
  {
    name: 'a .ts or .js file',
    recognises: (file) => /(?<!\.d)\.[cm]?[jt]s$/i.test(file),
    load: async (file, project) =>
      (await import('./typescript/load-suite.js')).loadTypeScriptSuite(file, project),
  },
];

export const FORMAT_NAMES = FORMATS.map(({ name }) => name).join(', ');

export function formatOf(file: string): SuiteLoader | undefined {
  return FORMATS.find((format) => format.recognises(file))?.load;
}
