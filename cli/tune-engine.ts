import { setFlagsFromString } from 'node:v8';

/** V8's defaults suit a server that has a machine to itself. A run is short, and shares its cores with the app. */
export function tuneEngine(): void {
  // By default the heap may grow to four times what is in use, where there is memory for it.
  setFlagsFromString('--heap-growing-percent=50');
  // Node 20 optimises code that is merely warm, which took a third of a run's CPU time. Later ones lack the flag.
  if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=2000000');
}
