import { readSync, writeSync } from 'node:fs';
import { codeOf } from '../../../core/errors.js';
import { stringifyJson } from '../../../core/json.js';
import { toJson } from '../../../matchers/plain-values.js';
import type { Mistake } from '../../../matchers/verdict.js';
import {
  CHANNEL_DESCRIPTOR,
  type Answer,
  type FromHost,
  type JsonText,
  type Questions,
  type Tasks,
} from '../protocol.js';

/** The test asked for something that cannot be. That is never the known bug. */
export class Misuse extends Error {}

const waiting = new Map<number, (answer: Answer) => void>();
const readBuffer = Buffer.alloc(65_536);
let lastTask = 0;
let held = '';

/** Goes out with the next message, which spares the worker being woken for it. */
export function tellLater(message: FromHost): void {
  held += `${JSON.stringify(message)}\n`;
}

export function tell(message: FromHost): void {
  tellLater(message);
  const bytes = Buffer.from(held);
  held = '';
  for (let written = 0; written < bytes.length;)
    written += patiently(() => writeSync(CHANNEL_DESCRIPTOR, bytes, written));
}

export function ask<Name extends keyof Questions>(
  name: Name,
  argument: Parameters<Questions[Name]>[0],
): ReturnType<Questions[Name]> {
  tell({ type: 'question', name, argument: argument as never });
  const chunks: Buffer[] = [];
  while (chunks.at(-1)?.at(-1) !== 0x0a) {
    const size = patiently(() => readSync(CHANNEL_DESCRIPTOR, readBuffer));
    if (size === 0) leave();
    chunks.push(Buffer.from(readBuffer.subarray(0, size)));
  }
  return valueOf(JSON.parse(Buffer.concat(chunks).toString()) as Answer) as ReturnType<Questions[Name]>;
}

export async function perform<Name extends keyof Tasks>(
  name: Name,
  argument: Parameters<Tasks[Name]>[0],
): Promise<Awaited<ReturnType<Tasks[Name]>>> {
  const id = (lastTask += 1);
  tell({ type: 'task', id, name, argument: argument as never });
  const answer = await new Promise<Answer>((resolve) => waiting.set(id, resolve));
  return valueOf(answer) as Awaited<ReturnType<Tasks[Name]>>;
}

export function deliver(id: number, answer: Answer): void {
  waiting.get(id)?.(answer);
  waiting.delete(id);
}

/** A user's value, ready to cross the channel. `what` names it in a refusal. */
export function jsonTextOf(value: unknown, what: string): JsonText {
  const mistakes: Mistake[] = [];
  const json = toJson(value, 'pattern', mistakes);
  const [mistake] = mistakes;
  if (mistake) throw new Misuse(`${what}: ${mistake.message}${mistake.fix ? `; ${mistake.fix}` : ''}`);
  if (json === undefined) throw new Misuse(`${what}: the value is undefined`);
  return stringifyJson(json);
}

/** For when the worker is gone. A user's exit handler could hold `process.exit` up. */
export function leave(): void {
  process.kill(process.pid, 'SIGKILL');
}

function valueOf({ value, refusal }: Answer): unknown {
  if (refusal !== undefined) throw new Misuse(refusal);
  return value;
}

function patiently(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN' && codeOf(error) !== 'EINTR') leave();
    }
  }
}
