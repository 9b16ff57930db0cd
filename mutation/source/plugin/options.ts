import { oneOrMany, shape, type ValueOf } from '../../../core/shape.js';

const { about, integer, list, object, text } = shape;

/** The key `indenture` of a Stryker config. */
export const pluginOptionsShape = object({
  config: about('the config file; the default is indenture.yaml', text()),
  suites: about("suite files, folders, globs or file:line; the default is the config's", oneOrMany(text())),
  grep: about('only tests whose "suite › name" matches this regular expression', text()),
  tags: about('only tests with one of these tags; !name leaves a tag out', list(text())),
  seed: about('the seed for fake data', integer({ minimum: 0 })),
  now: about('the instant that relative dates in fixtures count from, in ISO 8601', text()),
});
export type PluginOptions = ValueOf<typeof pluginOptionsShape>;
