import { numberFrom, own, setOwn, textOf, type Json, type JsonObject } from '../../core/json.js';
import type { Variables } from '../../core/template.js';
import { compilePcre, quoteForPcre } from '../formats/pcre.js';
import { isTruthy, itemOf, negated, OPERATORS, textIn } from './php-operators.js';
import { filledText, hasPlaceholders, type Syntax } from './placeholders.js';
import type { Scanner } from './scanner.js';
import { PatternError } from './scope.js';

/** Throws a `PatternError` where PHP would throw. */
export type Expression = (value: Json, variables: Variables) => Json;

const OPERATOR =
  /(?:not\s+in|starts\s+with|ends\s+with|contains|matches|and|or|in)\b|[=!]==?|[<>]=?|\|\|?|&&?|\*\*?|\.\.|[-+~/%^]/y;
const MAX_OPERATORS = 1000;
const MATCHES_PRECEDENCE = 20;
const NOT_PRECEDENCE = 50;
const SIGN_PRECEDENCE = 500;
const ESCAPES = { n: '\n', r: '\r', t: '\t' };

/** Reads a Symfony expression over `value` into a function. No code is ever generated from it. */
export function readExpression(scanner: Scanner, syntax: Syntax): Expression {
  return new ExpressionReader(scanner, syntax).read();
}

class ExpressionReader {
  readonly #scanner: Scanner;
  readonly #syntax: Syntax;
  /** The text of the expressions that are nothing but a string. */
  readonly #strings = new Map<Expression, string>();
  #operators = 0;

  constructor(scanner: Scanner, syntax: Syntax) {
    this.#scanner = scanner;
    this.#syntax = syntax;
  }

  read(): Expression {
    return this.#scanner.nested(() => {
      const condition = this.#readOperation(0);
      if (this.#scanner.accept('??')) {
        const fallback = this.read();
        return (value, variables) => condition(value, variables) ?? fallback(value, variables);
      }
      if (!this.#scanner.accept('?')) return condition;
      const isShort = this.#scanner.accept(':');
      const whenTrue = isShort ? condition : this.read();
      const whenFalse = isShort || this.#scanner.accept(':') ? this.read() : () => null;
      return (value, variables) =>
        (isTruthy(condition(value, variables)) ? whenTrue : whenFalse)(value, variables);
    });
  }

  #readOperation(weakest: number): Expression {
    let left = this.#scanner.nested(() => this.#readOperand());
    for (;;) {
      const start = this.#scanner.skipSpace();
      const symbol = this.#scanner.take(OPERATOR)?.[0].replace(/\s+/, ' ') ?? '';
      const operator = own(OPERATORS, symbol);
      const precedence = symbol === 'matches' ? MATCHES_PRECEDENCE : (operator?.precedence ?? -1);
      if (precedence < weakest) {
        this.#scanner.offset = start;
        return left;
      }
      this.#countOperator();
      const rightOffset = this.#scanner.skipSpace();
      const first = left;
      const second = this.#readOperation(precedence + (symbol === '**' ? 0 : 1));
      left = operator
        ? (value, variables) => operator.apply(first(value, variables), () => second(value, variables))
        : this.#matches(first, second, rightOffset);
    }
  }

  #countOperator(): void {
    if (++this.#operators > MAX_OPERATORS)
      throw this.#scanner.error(`this expression has more than the limit of ${MAX_OPERATORS} operators`);
  }

  #matches(subject: Expression, regex: Expression, offset: number): Expression {
    const written = this.#strings.get(regex);
    let fixed: ((text: string) => boolean) | undefined;
    try {
      const tried =
        written === undefined ? undefined : compilePcre(filledText(written, this.#syntax, () => '1'));
      if (!hasPlaceholders(written ?? '', this.#syntax)) fixed = tried;
    } catch (error) {
      throw error instanceof PatternError
        ? new PatternError(`\`matches\` ${error.message}`, offset, error.fix)
        : error;
    }
    return (value, variables) => {
      const test =
        fixed ?? compilePcre(textIn(regex(value, (name) => quoteForPcre(textOf(variables(name))))));
      return test(textIn(subject(value, variables)));
    };
  }

  #readOperand(): Expression {
    const scanner = this.#scanner;
    const prefix = scanner.take(/\s*(not\b|[!+-])/y)?.[1];
    if (prefix !== undefined) {
      const isSign = prefix === '-' || prefix === '+';
      const operand = this.#readOperation(isSign ? SIGN_PRECEDENCE : NOT_PRECEDENCE);
      if (!isSign) return (value, variables) => !isTruthy(operand(value, variables));
      return prefix === '+' ? operand : (value, variables) => negated(operand(value, variables));
    }
    let operand = this.#readPrimary();
    while (scanner.accept('[')) {
      this.#countOperator();
      const [container, key] = [operand, this.read()];
      scanner.expect(']');
      operand = (value, variables) => itemOf(container(value, variables), key(value, variables));
    }
    const { offset } = scanner;
    const property = scanner.take(/\.([a-z_]\w*)/iy)?.[1];
    if (property === undefined) return operand;
    throw new PatternError('an expression has no properties or methods', offset, `write ['${property}']`);
  }

  #readPrimary(): Expression {
    const scanner = this.#scanner;
    const offset = scanner.skipSpace();
    const placeholder = scanner.takePlaceholder();
    if (placeholder) return (_value, variables) => variables(placeholder.name);
    if (scanner.accept('(')) {
      const inner = this.read();
      scanner.expect(')');
      return inner;
    }
    if (scanner.accept('[')) {
      const items = scanner.sequence(']', () => this.read());
      return (value, variables) => items.map((item) => item(value, variables));
    }
    if (scanner.accept('{')) return this.#readMap();
    const digits = scanner.take(/(?:\d[\d_]*(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?/iy)?.[0];
    if (digits !== undefined) {
      const number = numberFrom(digits.replaceAll('_', ''));
      return () => number;
    }
    const name = scanner.take(/[a-z_]\w*/iy)?.[0];
    if (name === undefined) return this.#readString();
    if (name === 'value') return (value) => value;
    const constant = own({ true: true, false: false, null: null }, name.toLowerCase());
    if (constant !== undefined) return () => constant;
    throw new PatternError(
      `unknown name \`${name}\``,
      offset,
      'an expression knows only `value`, and has no functions',
    );
  }

  #readString(): Expression {
    const quoted = this.#scanner.take(/"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'/sy)?.[0];
    if (quoted === undefined) throw this.#scanner.error('expected a value');
    // Symfony drops the backslash of any other escape, so a regular expression writes `\\d`.
    const text = quoted
      .slice(1, -1)
      .replace(/\\(.)/gs, (_escape, letter: string) => own(ESCAPES, letter) ?? letter);
    const expression: Expression = (_value, variables) => filledText(text, this.#syntax, variables);
    this.#strings.set(expression, text);
    return expression;
  }

  #readMap(): Expression {
    const entries = this.#scanner.sequence('}', (): [Expression, Expression] => {
      const name = this.#scanner.take(/\s*(\w+)/y)?.[1];
      const key = name === undefined ? this.#readPrimary() : () => name;
      this.#scanner.expect(':');
      return [key, this.read()];
    });
    return (value, variables) => {
      const map: JsonObject = {};
      for (const [key, item] of entries) setOwn(map, textIn(key(value, variables)), item(value, variables));
      return map;
    };
  }
}
