import { existsSync, lstatSync } from 'node:fs';
import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import type { Plan } from '../ci/init/plan.js';
import type { Service } from '../ci/workflows/plan.js';
import { DEFAULT_CONFIG_FILE, loadConfig } from '../core/config.js';
import { writeAtomically } from '../core/output-file.js';
import { displayPath } from '../core/source-file.js';
import { oneLine } from '../reporters/terminal/style.js';
import { isCollectionFile } from '../suites/postman/recognise.js';
import { addCommand, type CommonOptions } from './common-options.js';

interface InitFlags extends CommonOptions {
  ci?: Service;
}

const EXAMPLES = `
Examples:
  indenture init
  indenture init --ci github`;

export function addInitCommand(program: Command): void {
  addCommand(program, 'init')
    .description('write a config that fits the project, or a tiny API in an empty folder; overwrites nothing')
    .addOption(new Option('--ci <service>', 'also write a workflow').choices(['github', 'gitlab']))
    .addHelpText('after', EXAMPLES)
    .action(init);
}

async function init({ config, out, ci }: InitFlags): Promise<void> {
  const path = resolve(config ?? DEFAULT_CONFIG_FILE);
  const advice: string[] = [];
  if (existsSync(path)) sayKept(path);
  else {
    const { projectPlan } = await import('../ci/init/plan.js');
    advice.push(...carryOut(projectPlan(path, isCollectionFile)));
  }
  if (ci !== undefined) {
    const { workflowPlan } = await import('../ci/workflows/plan.js');
    advice.push(...carryOut(workflowPlan(ci, loadConfig(config), out)));
  }
  const next = `Next: npx indenture run${config === undefined ? '' : ` --config ${config}`}`;
  console.log(`\n${[...advice, next].map(oneLine).join('\n')}`);
}

/** Gives the plan's advice. */
function carryOut({ files, advice }: Plan): string[] {
  for (const [path, text] of files) {
    if (isTaken(path)) sayKept(path);
    else {
      writeAtomically(path, text);
      console.log(`Wrote ${oneLine(displayPath(path))}`);
    }
  }
  return advice;
}

/** A link that leads nowhere is the user's too. */
function isTaken(path: string): boolean {
  try {
    return Boolean(lstatSync(path));
  } catch {
    return false;
  }
}

function sayKept(path: string): void {
  console.log(`Kept  ${oneLine(displayPath(path))}, which is already there`);
}
