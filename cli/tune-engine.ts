import { setFlagsFromString } from 'node:v8';

const SHORT_RUN_MS = 3000;
/** How much bytecode a function runs before Node 20 looks whether to optimise it. */
const BUDGET = { usual: 67_584, patient: 500_000 };

/** V8's defaults suit a server that has a machine to itself. Most runs are short, and share their cores with the app. */
export function tuneEngine(): void {
  // By default the heap may grow to four times what is in use, where there is memory for it.
  setFlagsFromString('--heap-growing-percent=25');
  // Optimising code that is merely warm takes a third of a short run's CPU time. Later versions lack the flag.
  if (!process.versions.node.startsWith('20.')) return;
  setFlagsFromString(`--interrupt-budget=${BUDGET.patient}`);
  setTimeout(() => setFlagsFromString(`--interrupt-budget=${BUDGET.usual}`), SHORT_RUN_MS).unref();
}
