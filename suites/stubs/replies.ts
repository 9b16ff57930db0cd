import { millisecondsOf } from '../../core/duration.js';
import { stringifyJson } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { asList } from '../../core/shape.js';
import type { ReplySetting } from '../../core/stub-shape.js';
import { fill, fillText, type Variables } from '../../core/template.js';
import type { CompileContext } from '../../matchers/checks/check.js';
import { withLocals } from '../stage/variables.js';
import { resolveHeaders } from '../steps/headers.js';
import { compileCall } from './call-pattern.js';
import type { Answer, Reply } from './stubs.js';

/** Replies that still need the values of their placeholders. */
export type Replies = (variables: Variables) => Reply[];

/** Compiles one reply or a list of them. Their mistakes go to `context.report`. */
export function compileReplies(settings: ReplySetting | ReplySetting[], context: CompileContext): Replies {
  const compiled = asList(settings).map((setting, index) => {
    const origin = Array.isArray(settings) ? [index] : [];
    refuseContradictions(setting, origin, context);
    const { when } = setting;
    return {
      setting,
      when: when === undefined ? undefined : compileCall(when, [...origin, 'when'], context),
    };
  });
  return (variables) =>
    compiled.map(({ setting, when }) => ({
      times: setting.times ?? Infinity,
      fits: (call) => (when?.(call, variables).length ?? 0) === 0,
      answer: (call) => answerOf(setting, withLocals(new Map([['call', call]]), variables)),
    }));
}

/** For finding unknown names in replies: what lies inside `{{call}}` is not known before the run. */
export function withAnyCall(variables: Variables): Variables {
  return (name) => (/^call(\.|$)/.test(name) ? null : variables(name));
}

function refuseContradictions(setting: ReplySetting, origin: Path, context: CompileContext): void {
  const refuse = (key: string, message: string): void =>
    context.report({ path: [...origin, key], inKey: true, message });
  if (setting.json !== undefined && setting.body !== undefined)
    refuse('body', 'a reply has one body, and this one has `json` too');
  const sent = (['status', 'headers', 'json', 'body'] as const).find((key) => setting[key] !== undefined);
  if (setting.disconnect === true && sent) refuse(sent, `with \`disconnect\`, no \`${sent}\` is sent`);
}

function answerOf(setting: ReplySetting, variables: Variables): Answer {
  const { status = 200, headers = {}, json, body, delay, disconnect = false } = setting;
  const textType = body === undefined ? null : 'text/plain; charset=utf-8';
  const type = { 'Content-Type': json === undefined ? textType : 'application/json' };
  return {
    status,
    headers: resolveHeaders([type, headers], '', variables),
    text: json === undefined ? fillText(body ?? '', variables) : stringifyJson(fill(json, variables)),
    delayMs: delay === undefined ? 0 : millisecondsOf(delay),
    disconnects: disconnect,
  };
}
