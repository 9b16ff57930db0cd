import { UserError } from '../../core/errors.js';
import type { Project } from '../project.js';
import type { Suite } from '../test.js';
import { findSuites } from './find-suites.js';
import { selectTests, type Selection } from './select-tests.js';

/** Loads the suites that the paths name, or else the config's, with only their selected tests. None is an error. */
export async function chooseSuites(
  project: Project,
  paths: readonly string[],
  selection: Omit<Selection, 'lines'>,
  inspect?: (found: readonly Suite[]) => void,
): Promise<Suite[]> {
  const { suites, lines } = await findSuites(project, paths);
  inspect?.(suites);
  const chosen = selectTests(suites, { ...selection, lines });
  if (chosen.length > 0) return chosen;
  const hasTests = suites.some(({ tests }) => tests.length > 0);
  throw new UserError(
    `no test found: ${hasTests ? 'none fits --grep, --tag or the line given' : 'the suites are empty'}`,
  );
}
