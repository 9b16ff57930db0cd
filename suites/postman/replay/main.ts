// The entry of a sandbox thread.
import { parentPort, type MessagePort } from 'node:worker_threads';
import { RecordedRun } from './recorded-run.js';
import type { Question } from './protocol.js';
import { ScriptRunner } from './script-runner.js';

const port = parentPort as MessagePort;
const runner = await ScriptRunner.start();
const runs = new Map<number, RecordedRun>();

async function answer({ run, turns, changes }: Question): Promise<void> {
  if (turns) runs.set(run, new RecordedRun(turns, runner));
  port.postMessage(await runs.get(run)?.judge(changes));
}

port.on('message', (question: Question) => void answer(question));
