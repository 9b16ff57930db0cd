import { resolve } from 'node:path';
import { UserError, type Position } from '../../core/errors.js';
import { JsonDocument } from '../../core/json-document.js';
import { isPlainObject, own } from '../../core/json.js';
import { isPostmanCollection } from '../../core/postman-collection.js';
import { entryShape, type PostmanEntry } from '../../core/postman-shapes.js';
import { checkShape } from '../../core/shape-check.js';
import { shape } from '../../core/shape.js';
import { readSourceFile } from '../../core/source-file.js';
import type { Template } from '../../core/template.js';
import type { Project } from '../project.js';
import { readDataFile, type DataRow } from './data-file.js';

/** The files that all collections of a run are given. */
export interface Inputs {
  environment: PostmanEntry[];
  /** Scripts decide by it what they may send. */
  environmentName: unknown;
  globals: PostmanEntry[];
  rows: DataRow[];
}

interface Scope {
  name?: unknown;
  values: PostmanEntry[];
}

const inputsByProject = new WeakMap<Project, Promise<Inputs>>();

/** Reads them once, however many collections ask. */
export function inputsOf(project: Project): Promise<Inputs> {
  const inputs = inputsByProject.get(project) ?? Promise.resolve(project).then(readInputs);
  inputsByProject.set(project, inputs);
  return inputs;
}

function readInputs({ config, newman }: Project): Inputs {
  const { app, baseUrl, postman = {} } = config.settings;
  const { envVar = [], globalVar = [], iterationData } = newman;
  if ((app ?? baseUrl) !== undefined && [...envVar, ...globalVar].some(({ key }) => key === 'baseUrl')) {
    throw new UserError(`{{baseUrl}} is already set, by ${app ? '`app`' : '`baseUrl` or --base-url'}`, {
      fix: 'to test another API, pass --base-url',
    });
  }
  const scope = (kind: 'environment' | 'globals'): Scope => {
    const [flag, setting] = [newman[kind], postman[kind]];
    if (flag !== undefined) return readScope(flag, kind);
    if (setting === undefined) return { values: [] };
    return readScope(resolve(config.folder, setting), kind, config.file.positionOf(['postman', kind]));
  };
  const { name, values } = scope('environment');
  return {
    environment: values,
    environmentName: name,
    globals: scope('globals').values,
    rows: iterationData === undefined ? [] : readDataFile(iterationData),
  };
}

function readScope(path: string, kind: string, namedAt?: Position): Scope {
  const document = new JsonDocument(readSourceFile(path, namedAt));
  const { value } = document;
  // Postman's API wraps it, and old exports are the bare list.
  const scope: unknown = isPlainObject(value) ? (own(value, kind) ?? value) : value;
  const { name, values } = isPlainObject(scope) ? scope : { values: scope };
  if (!Array.isArray(values)) {
    const found = isPostmanCollection(value) ? 'this is a collection' : 'it has no `values`';
    throw document.error([], `${found}, so it cannot be the ${kind}`, {
      fix: 'export it from Postman, or write { "values": [{ "key": "user", "value": "ana" }] }',
    });
  }
  const entries = checkShape(
    { value: values as Template, error: document.error.bind(document) },
    shape.list(entryShape),
  );
  return { name, values: entries };
}
