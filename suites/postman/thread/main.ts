// The entry of a Newman thread.
import { parentPort, receiveMessageOnPort, workerData, type MessagePort } from 'node:worker_threads';
import type { Answer, Order, Report, ThreadData } from '../protocol.js';
// Before Newman is loaded.
import './quick-timers.js';
import { runCollection } from './run-collection.js';

const port = parentPort as MessagePort;
const { hasAnswer } = workerData as ThreadData;

/** Holds the whole thread until the answer has come. Newman's own `pause` would cost several timers a request. */
function ask(report: Report): Answer {
  port.postMessage(report);
  // The call that wakes it for one answer can come as late as the wait for the next.
  while (Atomics.load(hasAnswer, 0) === 0) Atomics.wait(hasAnswer, 0, 0);
  Atomics.store(hasAnswer, 0, 0);
  return receiveMessageOnPort(port)?.message as Answer;
}

port.on('message', (order: Order) =>
  runCollection(order, { ask, finish: (report) => port.postMessage(report) }),
);
