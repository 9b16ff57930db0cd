import { isJsonObject, own, textOf, tryParseJson, type Json } from '../../core/json.js';
import { didYouMean } from '../../core/suggest.js';
import { isTemplateObject, type Template, type Variables } from '../../core/template.js';
import { quoteForPcre } from '../formats/pcre.js';
import { kindOf, NO_MISMATCHES, type Mismatch, type Mismatches } from '../mismatch.js';
import { compileDocument, lenientJsonIn, within } from './document.js';
import { asFlag, EXPANDERS, SPECIAL_EXPANDERS, type Expander, type Rule } from './expanders.js';
import { ANY_ITEMS } from './list-pattern.js';
import { addUnder, compileObject } from './object-pattern.js';
import { filled, filledText, hasPlaceholders, noVariables } from './placeholders.js';
import { doubt, PatternError, type Matcher, type Scope } from './scope.js';
import type { Call, TypeToken } from './string-syntax.js';
import { TYPES } from './types.js';
import type { WrittenValue } from './written-value.js';

/** Gives a complaint about the value itself, or the mismatches inside it. */
type Step = (value: Json, variables: Variables) => string | Mismatches | undefined;

/** Compiles `@type@` with its expanders. Throws a `PatternError`. */
export function compileType(token: TypeToken, scope: Scope): Matcher {
  const type = own(TYPES, token.type) ?? scope.vocabulary?.types.get(token.type);
  if (!type) throw new PatternError(`unknown type \`@${token.type}@\``, token.offset);
  const steps = token.calls.map((call) => compileCall(call, scope));
  const asText = scope.untyped === true ? type.asText : undefined;
  const shown = shownAsPattern(token.source, scope);

  const match: Matcher['match'] = (value, variables) => {
    try {
      if (!type.accepts(value) && !(typeof value === 'string' && asText?.test(value) === true)) {
        const message = `expected ${type.wanted}, got ${kindOf(value)}`;
        return [{ path: [], message, ...shown(variables), actual: value }];
      }
      let mismatches = NO_MISMATCHES;
      for (const step of steps) {
        const found = step(value, variables);
        if (typeof found === 'string')
          mismatches = [...mismatches, { path: [], message: found, ...shown(variables), actual: value }];
        else if (found && found.length > 0) mismatches = [...mismatches, ...found];
      }
      return mismatches;
    } catch (error) {
      if (!(error instanceof PatternError)) throw error;
      return [{ path: [], message: error.message, ...shown(variables), actual: value }];
    }
  };
  return { match, shown, optional: token.calls.some(({ name }) => name === 'optional') };
}

export function shownAsPattern(source: string, scope: Scope): Matcher['shown'] {
  return (variables) => ({ expected: filledText(source, scope, variables), isPattern: true });
}

function compileCall(call: Call, scope: Scope): Step {
  if (call.name === 'oneOf') return compileOneOf(call, scope);
  if (call.name === 'match') return compileMatch(call, scope);
  if (call.name === 'repeat') return compileRepeat(call, scope);
  if (call.name === 'optional') {
    valuesOf(call, []);
    return () => undefined;
  }
  const expander = own(EXPANDERS, call.name) ?? scope.vocabulary?.expanders.get(call.name);
  if (expander) return compileRule(call, expander, scope);
  const known = [
    ...Object.keys(EXPANDERS),
    ...SPECIAL_EXPANDERS,
    ...(scope.vocabulary?.expanders.keys() ?? []),
  ];
  const fix = didYouMean(call.name === 'lessThan' ? 'lowerThan' : call.name, known);
  throw new PatternError(`unknown expander \`${call.name}\``, call.offset, fix);
}

/** The arguments of a call, which must be values, and as many as it has parameters. */
function valuesOf(call: Call, parameters: string[]): WrittenValue[] {
  const given = call.arguments.length;
  const required = parameters.filter((name) => !/\?$|^\.\.\./.test(name)).length;
  if (given < required || (given > parameters.length && parameters.at(-1)?.startsWith('...') !== true)) {
    const message = `${call.name}() has too ${given < required ? 'few' : 'many'} arguments`;
    throw new PatternError(message, call.offset, `write ${call.name}(${parameters.join(', ')})`);
  }
  return call.arguments.map((argument) => {
    if ('value' in argument) return argument;
    throw new PatternError('only oneOf() takes expanders as its arguments', argument.offset);
  });
}

function compileRule(call: Call, expander: Expander, scope: Scope): Step {
  const templates = valuesOf(call, expander.parameters).map(({ value }) => value);
  const build = (variables: Variables): Rule =>
    naming(call, () => expander.build(...templates.map((template) => filled(template, scope, variables))));
  if (!hasPlaceholders(templates, scope)) return build(noVariables);
  if (call.name !== 'matchRegex') return (value, variables) => build(variables)(value);
  // Tried with a stand-in, so that a mistake around the placeholder shows before any request is sent.
  build(() => '1');
  return (value, variables) => build((name) => quoteForPcre(textOf(variables(name))))(value);
}

/** Puts the expander's name and place on a complaint about its arguments. */
function naming<Result>(call: Call, use: () => Result): Result {
  try {
    return use();
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    throw new PatternError(`${call.name}() ${error.message}`, call.arguments[0]?.offset, error.fix);
  }
}

function compileOneOf(call: Call, scope: Scope): Step {
  const choices = call.arguments.filter((argument) => 'name' in argument);
  if (choices.length < 2 || choices.length < call.arguments.length) {
    const fix = "write oneOf(contains('a'), contains('b')), or for plain values a||b";
    throw new PatternError('oneOf() takes two or more expanders', call.offset, fix);
  }
  for (const { name, offset } of choices) {
    const fix = 'to allow null, write @null@||…';
    if (name === 'optional') doubt(scope, 'with optional() in it, oneOf() accepts anything', { offset, fix });
  }
  const steps = choices.map((choice) => compileCall(choice, scope));
  return (value, variables) =>
    steps.some((step) => (step(value, variables) ?? NO_MISMATCHES).length === 0)
      ? undefined
      : 'none of the expanders in oneOf() holds';
}

function compileMatch(call: Call, scope: Scope): Step {
  const [argument] = valuesOf(call, ['pattern']) as [WrittenValue];
  const matcher = compileDocument(argument.value, within(argument, scope));
  if (typeof argument.value === 'string') return matcher.match;
  return (value, variables) => {
    const parsed = typeof value === 'string' ? tryParseJson(value) : undefined;
    return matcher.match(Array.isArray(parsed) || isJsonObject(parsed) ? parsed : value, variables);
  };
}

function compileRepeat(call: Call, scope: Scope): Step {
  const [argument, strict] = valuesOf(call, ['pattern', 'strict?']) as [WrittenValue, WrittenValue?];
  const open = strict
    ? !naming(call, () => asFlag(filled(strict.value, {}, noVariables)))
    : scope.open === true;
  const outer = within(argument, scope);
  const json = typeof argument.value === 'string' ? lenientJsonIn(argument.value, outer) : undefined;
  const matcher = json
    ? compileRepeated(json.value, within(json, outer), open)
    : compileRepeated(argument.value, outer, open);
  return (value, variables) => {
    // XML cannot tell a list of one from a single element.
    if (scope.untyped === true && !Array.isArray(value)) return matcher.match(value, variables);
    if (!Array.isArray(value) && !isJsonObject(value)) return `expected a list, got ${kindOf(value)}`;
    const mismatches: Mismatch[] = [];
    for (const [step, item] of Array.isArray(value) ? value.entries() : Object.entries(value))
      addUnder(mismatches, step, matcher.match(item, variables));
    return mismatches;
  };
}

function compileRepeated(template: Template, scope: Scope, open: boolean): Matcher {
  if (isTemplateObject(template)) return compileObject(template, scope, { open });
  const mayGoOn = Array.isArray(template) && open && scope.open !== true;
  return scope.compile(mayGoOn ? [...template, ANY_ITEMS] : template, scope);
}
