import type { Position, UserError } from '../core/errors.js';
import type { Json } from '../core/json.js';
import type { Secrets } from '../core/redaction/secrets.js';
import type { Variables } from '../core/template.js';
import type { Companions } from './companions.js';
import type { Stage } from './stage/stage.js';
import type { TestLog } from './test-log.js';

/** What every suite format compiles to. */
export interface Suite {
  name: string;
  /** Absolute. */
  file: string;
  /** With `suite`, the tests run in order on one stage, after a single reset. */
  isolation: 'test' | 'suite';
  fixtures: FixtureFiles;
  tests: Test[];
  /** Files that the suite reads, and that are therefore no suites. */
  reads: string[];
  sequence?: Sequence;
}

/** For a suite that decides as it runs which test comes next, and how often, as a Postman collection does. */
export interface Sequence {
  /** How often the tests are gone through, unless they decide otherwise. */
  iterations: number;
  /** The names that `--folder` can choose. */
  folders: readonly string[];
  /** Starts what is slow to start, while the app is still starting. */
  warmUp(companions: Companions): void;
  /** What is run in place of the selected tests. Each is asked for when the one before has run. */
  turns(selected: readonly Test[]): Iterable<Test, void>;
}

export interface FixtureFiles {
  /** Absolute. */
  paths: string[];
  namedAt: Position | undefined;
}

export interface Test {
  name: string;
  /** The folders that it is in, inside its suite. */
  folders?: readonly string[];
  line: number;
  tags: string[];
  /** Set for a test that is not run: the reason, which may be empty. */
  skip?: string | undefined;
  bug?: string | undefined;
  timeoutMs: number;
  /** False where the test breaks the OpenAPI contract on purpose. */
  followsContract: boolean;
  /** Finds what would stop the test on any stage, such as an unknown fixture, before an app is started. */
  verify?(setting: Setting): UserError[];
  /** Set-up, after the reset, that does not count towards the test's time. */
  prepare?: ((context: PreparationContext) => Promise<void>) | undefined;
  /** Writes what happens to the log. It throws only for a broken set-up or to stop the run. */
  run(context: TestContext): Promise<void>;
}

/** What is known of a stage before it starts. */
export interface Setting {
  variables: Variables;
  /** Why a test cannot look into the database, where it cannot. */
  noDatabase: string | undefined;
}

export interface PreparationContext {
  stage: Stage;
  companions: Companions;
  secrets: Secrets;
  /** Aborted when the run is interrupted. */
  signal: AbortSignal;
}

export interface TestContext {
  stage: Stage;
  companions: Companions;
  log: TestLog;
  /** Aborted when the test's time is up or the run is interrupted. */
  signal: AbortSignal;
  /** Lives from one reset to the next: under `isolation: suite`, later tests find what earlier ones left here. */
  captures: Map<string, Json>;
  /** The longest that `eventually` may wait, where a failure is expected and must come quickly. */
  patienceMs?: number | undefined;
}
