// The entry of Stryker's process. It needs one of its own: it works in the current folder, and exits on a signal.
import { Stryker } from '@stryker-mutator/core';
import { keepLogServerOnLoopback } from '../plugin/log-server.js';

keepLogServerOnLoopback({ isAlone: true });
process.on('disconnect', () => process.exit(1));
// The config is named once the copy is made, which meanwhile has had the time that the imports took.
process.once('message', ({ folder, configFile }: { folder: string; configFile: string }) => {
  process.chdir(folder);
  // Stryker has logged the error.
  new Stryker({ configFile }).runMutationTest().catch(() => process.exit(1));
});
process.send?.({ type: 'listening' });
