import { UserError } from '../../core/errors.js';
import type { Path } from '../../core/path.js';
import { readSourceFile } from '../../core/source-file.js';
import type { Spot, YamlFile } from '../../core/yaml-file.js';
import type { CompileContext } from '../../matchers/expectation.js';
import type { Project } from '../project.js';
import { SuiteFiles } from '../suite-files.js';

/** A YAML suite while it is compiled: it gathers the mistakes, so that one does not hide the next. */
export class SuiteSource {
  readonly mistakes: UserError[] = [];
  readonly files: SuiteFiles;

  constructor(
    readonly file: YamlFile,
    readonly project: Project,
  ) {
    this.files = new SuiteFiles(file.source.path, project);
  }

  refuse(path: Path, message: string, details?: Spot & { fix?: string | undefined }): void {
    this.mistakes.push(this.file.error(path, message, details));
  }

  /** Runs `task`, and notes a `UserError` of it as a mistake at `path`. */
  attempt<Result>(path: Path, task: () => Result): Result | undefined {
    try {
      return task();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (error.position) this.mistakes.push(error);
      else this.refuse(path, error.message, { fix: error.fix });
      return undefined;
    }
  }

  /** What the matchers need to compile the expectation at `base`. */
  contextAt(base: Path, isGraphql: boolean): CompileContext {
    return {
      vocabulary: this.project.vocabulary,
      isGraphql,
      report: (mistake) => this.refuse([...base, ...mistake.path], mistake.message, mistake),
      readFile: (name, origin) => {
        const source = this.attempt([...base, ...origin], () => readSourceFile(this.files.locate(name)));
        return (
          source && {
            text: source.text,
            report: ({ message, offset, fix }) =>
              this.mistakes.push(new UserError(message, { position: source.positionAt(offset), fix })),
          }
        );
      },
    };
  }
}
