import type { Stage } from '../../suites/stage/stage.js';

/** The stage as it is now, with some of its parts replaced. */
export function stageWith(stage: Stage, replaced: Partial<Stage>): Stage {
  return {
    baseUrl: stage.baseUrl,
    variables: stage.variables,
    stubs: stage.stubs,
    fixture: (name) => stage.fixture(name),
    owns: (url) => stage.owns(url),
    send: (request, signal) => stage.send(request, signal),
    open: (request, signal) => stage.open(request, signal),
    guardAgainstWrongDatabase: (exchange) => stage.guardAgainstWrongDatabase(exchange),
    query: (sql, parameters) => stage.query(sql, parameters),
    credentialsOf: (name, signal) => stage.credentialsOf(name, signal),
    ...replaced,
  };
}
