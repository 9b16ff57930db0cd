import { basename, dirname } from 'node:path';
import { isolationShape } from '../../core/config-shape.js';
import { millisecondsOf } from '../../core/duration.js';
import { UserError } from '../../core/errors.js';
import { checkShape } from '../../core/shape-check.js';
import { asList, oneOrMany, shape, type Shape, type ValueOf } from '../../core/shape.js';
import type { Template } from '../../core/template.js';
import { fixtureFiles, missingApi, type Project } from '../project.js';
import type { Suite, Test } from '../test.js';
import { bugShape, sharedFields } from '../yaml/suite-shape.js';
import { Hosts, positionOf } from './hosts.js';
import { mayDeclareTests } from './may-declare-tests.js';
import type { Declared, Listing } from './protocol.js';
import { runInHost } from './run-in-host.js';
import { WrittenValues } from './written-values.js';

const { object, text } = shape;
const groupShape = object(sharedFields);
const testShape = object({ ...sharedFields, bug: bugShape });
const fileShape = object({
  ...sharedFields,
  name: text(),
  isolation: isolationShape,
  fixtures: oneOrMany(text()),
});
type FileOptions = ValueOf<typeof fileShape>;

/** A module that declares no test gives a suite without any. */
export async function loadTypeScriptSuite(file: string, project: Project): Promise<Suite> {
  const hosts = Hosts.of(project);
  const listing: Listing = mayDeclareTests(file) ? await hosts.list(file) : { settings: [], tests: [] };
  const options = listing.settings.reduce<FileOptions>(
    (earlier, declared) => ({ ...earlier, ...optionsOf(declared, fileShape) }),
    {},
  );
  const { name = basename(file).replace(/(\.(test|spec))?\.\w+$/, ''), isolation = project.isolation } =
    options;
  const described = listing.tests.map((declared) => describeTest(declared, options, project));
  const last = described.findLastIndex(({ skip }) => skip === undefined);
  const values = new WrittenValues(project);
  const tests = described.map((test, index): Test => {
    const isLast = isolation === 'test' || index === last;
    return {
      ...test,
      verify: () => missingApi(project),
      async prepare({ companions, secrets, signal }) {
        await companions.of(hosts.companion).process(signal, secrets);
      },
      run: (context) => runInHost({ project, values, file, index, line: test.line, isLast }, context),
    };
  });
  return { name, file, isolation, fixtures: fixturesOf(options, listing, file, project), tests, reads: [] };
}

function describeTest(
  declared: Listing['tests'][number],
  ofFile: FileOptions,
  project: Project,
): Omit<Test, 'run'> {
  const own = optionsOf(declared, testShape);
  const layers = [ofFile, ...declared.groups.map((group) => optionsOf(group, groupShape)), own];
  const timeout = layers.findLast((layer) => layer.timeout !== undefined)?.timeout;
  const skip = layers.findLast((layer) => layer.skip !== undefined && layer.skip !== false)?.skip;
  return {
    name: [...declared.groups, declared].map(({ name }) => name).join(' › '),
    line: declared.site.line,
    tags: [
      ...new Set(layers.flatMap(({ tags }) => asList(tags)).map((tag) => String(tag).replace(/^@/, ''))),
    ],
    skip: typeof skip === 'boolean' ? '' : skip,
    bug: own.bug?.toString(),
    timeoutMs: timeout === undefined ? project.timeoutMs : millisecondsOf(timeout),
    followsContract: layers.findLast((layer) => layer.contract !== undefined)?.contract ?? true,
  };
}

function optionsOf<Value>({ options, site }: Declared, expected: Shape<Value>): Value {
  const error = (_path: unknown, message: string, { fix }: { fix?: string | undefined } = {}): UserError =>
    new UserError(message, { position: positionOf(site), fix });
  return checkShape({ value: options as Template, error }, expected);
}

function fixturesOf(
  { fixtures }: FileOptions,
  { settings }: Listing,
  file: string,
  project: Project,
): Suite['fixtures'] {
  const declared = settings.at(-1);
  if (fixtures === undefined || !declared) return project.fixtures;
  return fixtureFiles(fixtures, { positionOf: () => positionOf(declared.site) }, [
    dirname(file),
    project.config.folder,
  ]);
}
