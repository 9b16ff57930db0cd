import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UserError } from '../../core/errors.js';
import type { Path } from '../../core/path.js';
import { readSourceFile } from '../../core/source-file.js';
import type { Spot, YamlFile } from '../../core/yaml-file.js';
import type { CompileContext } from '../../matchers/expectation.js';
import type { Project } from '../project.js';

/** A YAML suite while it is compiled: it gathers the mistakes, so that one does not hide the next. */
export class SuiteSource {
  readonly mistakes: UserError[] = [];
  readonly reads: string[] = [];
  /** Where the suite's paths start: beside it, or else beside the config. */
  readonly folders: string[];

  constructor(
    readonly file: YamlFile,
    readonly project: Project,
  ) {
    this.folders = [dirname(file.source.path), project.config.folder];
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

  /** The absolute path of a file that the suite names. */
  locate(name: string): string {
    const candidates = this.folders.map((folder) => resolve(folder, name));
    const path = candidates.find((candidate) => existsSync(candidate)) ?? candidates[0] ?? name;
    this.reads.push(path);
    return path;
  }

  /** What the matchers need to compile the expectation at `base`. */
  contextAt(base: Path, isGraphql: boolean): CompileContext {
    return {
      vocabulary: this.project.vocabulary,
      isGraphql,
      report: (mistake) => this.refuse([...base, ...mistake.path], mistake.message, mistake),
      readFile: (name, origin) => {
        const source = this.attempt([...base, ...origin], () => readSourceFile(this.locate(name)));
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
