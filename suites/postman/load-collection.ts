import { basename } from 'node:path';
import { JsonDocument } from '../../core/json-document.js';
import { collectionOf, itemsIn } from '../../core/postman-collection.js';
import { plainText } from '../../core/postman-parts.js';
import type { PostmanItem } from '../../core/postman-shapes.js';
import { readSourceFile } from '../../core/source-file.js';
import type { Project } from '../project.js';
import type { Sequence, Suite, Test } from '../test.js';
import { CollectionRun } from './collection-run.js';
import { inputsOf, type Inputs } from './inputs.js';
import { startNewman } from './newman-thread.js';
import { itemsInFolders, namesOf, requestsOf, withOnly, type CollectionRequest } from './requests.js';
import { CollectionVariables } from './variables.js';

/**
 * Reads a Postman collection as a suite that is reset once, and has a test for each request.
 * @example const suite = await loadCollection('/project/shop.postman_collection.json', project);
 */
export async function loadCollection(file: string, project: Project): Promise<Suite> {
  const source = readSourceFile(file);
  const whole = collectionOf(new JsonDocument(source));
  const inputs = await inputsOf(project);
  const { folder = [], iterationCount: iterations = Math.max(1, inputs.rows.length) } = project.newman;
  const inFolders = folder.length > 0 ? itemsInFolders(whole, folder) : undefined;
  const requests = requestsOf(whole, source).filter(({ item }) => inFolders?.has(item) ?? true);
  const collectionWith = (chosen: readonly CollectionRequest[]): PostmanItem =>
    withOnly(whole, new Set(chosen.map(({ item }) => item)));
  const runnable = collectionWith(requests);
  const variables = new CollectionVariables(runnable, inputs, project);

  const sequence: Sequence = {
    iterations,
    folders: [...itemsIn(whole)].slice(1).flatMap(namesOf),
    warmUp: (companions) => void companions.of(startNewman),
    turns: (selected) => {
      // A jump to a request that was left out would end the iteration without a word.
      const chosen = mayJump(runnable, inputs) ? requests : requests.slice(0, selected.length);
      const collection = collectionWith(chosen);
      return new CollectionRun({
        file,
        collection,
        requests: chosen,
        iterations,
        variables,
        project,
      }).turns();
    },
  };
  const tests = requests.map(({ name, folders, line }, index): Test => ({
    name,
    folders,
    line,
    tags: [],
    timeoutMs: project.timeoutMs,
    followsContract: true,
    verify: (setting) => (index === 0 ? variables.mistakes(setting.variables, source) : []),
    run: () => Promise.reject(new Error('a request runs only as a turn of its collection')),
  }));
  const name = plainText(whole.info?.name) || basename(file).replace(/(\.postman_collection)?\.json$/i, '');
  return { name, file, isolation: 'suite', fixtures: project.fixtures, tests, reads: [], sequence };
}

/** Shared code is often kept in a variable, for scripts to `eval`. */
function mayJump(collection: PostmanItem, inputs: Inputs): boolean {
  const scripts = Array.from(itemsIn(collection), ({ event }) => event);
  return JSON.stringify([scripts, collection.variable, inputs]).includes('setNextRequest');
}
