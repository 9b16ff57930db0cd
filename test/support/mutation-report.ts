export const mutantsOf = (project) =>
  Object.values(JSON.parse(project.read('reports/mutation.json')).files).flatMap(({ mutants }) => mutants);

/** Each mutant's status, by its description. */
export const statusesOf = (project) =>
  Object.fromEntries(mutantsOf(project).map(({ description, status }) => [description, status]));

export function scoreOf(project) {
  const mutants = mutantsOf(project);
  return (100 * mutants.filter(({ status }) => status === 'Killed').length) / mutants.length;
}
