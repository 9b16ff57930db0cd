// Runs `mutate.build` on the instrumented code. Stryker itself would run it without a shell, and in another folder.
import { UserError } from '../../../core/errors.js';
import { Janitor } from '../../../suites/stage/janitor.js';
import { ShellProcess } from '../../../suites/stage/shell-process.js';
import { currentHosting, leaveNote } from '../hosting.js';

const hosting = currentHosting();
if (hosting?.build !== undefined) {
  const build = new ShellProcess({ text: hosting.build, folder: hosting.appFolder, env: {} }, new Janitor());
  build.closeInput();
  await build.ended;
  if (!build.succeeded)
    leaveNote(
      hosting,
      [],
      new UserError(`\`mutate.build\` ${build.ending ?? 'failed'}`, { output: build.output }),
    );
  process.exit(build.succeeded ? 0 : 1);
}
