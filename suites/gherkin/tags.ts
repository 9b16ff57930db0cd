import { durationShape, millisecondsOf } from '../../core/duration.js';
import { UserError } from '../../core/errors.js';
import type { Project } from '../project.js';
import type { Suite, Test } from '../test.js';
import type { Tag } from './parse-feature.js';

/** The tags that are settings, and what may follow their colon. */
const SETTINGS = {
  bug: { pattern: /./, example: '412' },
  contract: { pattern: /^false$/, example: 'false' },
  isolation: { pattern: /^(test|suite)$/, example: 'suite' },
  timeout: { pattern: new RegExp(durationShape.pattern ?? ''), example: '10s' },
};

/** The value of the innermost `@name:value`. */
function settingIn(tags: readonly Tag[], setting: keyof typeof SETTINGS): string | undefined {
  const tag = tags.findLast(({ name }) => name.startsWith(`${setting}:`));
  if (!tag) return undefined;
  const { pattern, example } = SETTINGS[setting];
  const { name, position, isOnFeature } = tag;
  const value = name.slice(setting.length + 1);
  if (!pattern.test(value))
    throw new UserError(`@${name} has no value that is known`, {
      position,
      fix: `write it as in @${setting}:${example}`,
    });
  if (setting === 'isolation' && !isOnFeature)
    throw new UserError(`@${name} belongs on the feature`, { position });
  return value;
}

export function isolationBy(tags: readonly Tag[], project: Project): Suite['isolation'] {
  return (settingIn(tags, 'isolation') as Suite['isolation'] | undefined) ?? project.isolation;
}

export function settingsBy(
  tags: readonly Tag[],
  project: Project,
): Pick<Test, 'tags' | 'skip' | 'bug' | 'timeoutMs' | 'followsContract'> {
  const names = [...new Set(tags.map(({ name }) => name))];
  const timeout = settingIn(tags, 'timeout');
  return {
    tags: names.filter((name) => !Object.keys(SETTINGS).some((setting) => name.startsWith(`${setting}:`))),
    skip: names.includes('skip') ? '' : undefined,
    bug: settingIn(tags, 'bug'),
    timeoutMs: timeout === undefined ? project.timeoutMs : millisecondsOf(timeout),
    followsContract: settingIn(tags, 'contract') === undefined,
  };
}
