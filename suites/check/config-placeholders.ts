import type { Config } from '../../core/config.js';
import { UserError } from '../../core/errors.js';
import type { Path } from '../../core/path.js';
import type { Variables } from '../../core/template.js';
import { inCommand } from '../stage/commands.js';
import { unknownPlaceholders } from '../stage/variables.js';
import { parseRequestLine } from '../steps/request-line.js';

/** Unknown placeholders in the app's environment and in the shell commands. */
export function commandMistakes(
  { settings: { app, database = {} }, file }: Config,
  variables: Variables,
): UserError[] {
  const commands: [Path, unknown][] = [
    [['app', 'start'], app?.start],
    [['app', 'services'], app?.services],
    ...(['migrate', 'seed', 'reset'] as const).map((key): [Path, unknown] => [
      ['database', key],
      database[key],
    ]),
  ];
  return [
    ...unknownPlaceholders(app?.env, file, ['app', 'env'], variables),
    ...commands.flatMap(([path, text]) => unknownPlaceholders(text, file, path, inCommand(variables))),
  ];
}

/** Of every identity, also one that only a script asks for, or no test yet. Its secrets need not be set for that. */
export function identityMistakes(
  { settings: { auth = {} }, file }: Config,
  variables: Variables,
): UserError[] {
  const mistakes = unknownPlaceholders(auth, file, ['auth'], (name) =>
    name.startsWith('env.') ? null : variables(name),
  );
  for (const [name, { request }] of Object.entries(auth)) {
    try {
      if (request !== undefined) parseRequestLine(request);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      mistakes.push(file.error(['auth', name, 'request'], error.message, { fix: error.fix }));
    }
  }
  return mistakes;
}
