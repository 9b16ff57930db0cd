import { throwIfAny, UserError } from '../../core/errors.js';
import { parseJson, setOwn } from '../../core/json.js';
import { formatPath, type Path } from '../../core/path.js';
import { checkShape } from '../../core/shape-check.js';
import { shape, type Shape } from '../../core/shape.js';
import type { TemplateObject } from '../../core/template.js';
import type { CompileContext } from '../../matchers/expectation.js';
import type { Project } from '../project.js';
import type { JsonText } from './protocol.js';

const mistakeAt = (path: Path, message: string, fix: string | undefined): UserError =>
  new UserError(`${formatPath(path)}: ${message}`, { fix });

/** Compiles the patterns and replies that tests pass, as YAML's are, and each of them once. */
export class WrittenValues {
  readonly #compiled = new Map<string, unknown>();
  readonly #project: Project;

  constructor(project: Project) {
    this.#project = project;
  }

  /** `name` starts the paths of its mistakes, and says with `expected` what the value is. */
  compile<Value, Compiled>(
    name: string,
    text: JsonText,
    expected: Shape<Value>,
    compile: (value: Value, context: CompileContext) => Compiled,
  ): Compiled {
    const key = `${name}\n${text}`;
    if (this.#compiled.has(key)) return this.#compiled.get(key) as Compiled;
    const mistakes: UserError[] = [];
    const context: CompileContext = {
      vocabulary: this.#project.vocabulary,
      report: ({ path, message, fix }) => mistakes.push(mistakeAt([name, ...path], message, fix)),
      readFile: () => undefined,
    };
    const compiled = compile(checked(name, text, expected), context);
    throwIfAny(mistakes);
    // Values with ids in them may never come again.
    if (this.#compiled.size > 1000) this.#compiled.clear();
    this.#compiled.set(key, compiled);
    return compiled;
  }
}

export function checked<Value>(name: string, text: JsonText, expected: Shape<Value>): Value {
  const value: TemplateObject = {};
  setOwn(value, name, parseJson(text));
  const error = (path: Path, message: string, { fix }: { fix?: string | undefined } = {}): UserError =>
    path.length > 1 ? mistakeAt(path.slice(0, -1), message, fix) : new UserError(message, { fix });
  return checkShape({ value, error }, shape.map(expected))[name] as Value;
}
