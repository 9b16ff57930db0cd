// postman-runtime yields with `setTimeout(…, 0)` about ten times a request, and Node makes each wait a
// millisecond. On this thread, which runs nothing else, such a timer fires on the next turn of the event loop.
// Users' scripts take their timers from `node:timers`, and are not affected.
const { setTimeout: setTimer, clearTimeout: clearTimer } = globalThis;

type Timer = NodeJS.Timeout | NodeJS.Immediate;
const immediates = new WeakSet<Timer>();

Object.assign(globalThis, {
  setTimeout(callback: (...values: unknown[]) => void, delay?: number, ...values: unknown[]): Timer {
    if (delay !== 0) return setTimer(callback, delay, ...values);
    const immediate = setImmediate(callback, ...values);
    immediates.add(immediate);
    return immediate;
  },
  clearTimeout(timer: Timer): void {
    if (immediates.has(timer)) clearImmediate(timer as NodeJS.Immediate);
    else clearTimer(timer as NodeJS.Timeout);
  },
});
