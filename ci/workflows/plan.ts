import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Config } from '../../core/config.js';
import { readSourceFile } from '../../core/source-file.js';
import type { Plan } from '../init/plan.js';
import { githubWorkflow } from './github.js';
import { gitlabWorkflow } from './gitlab.js';
import { pipelineOf } from './pipeline.js';

export type Service = 'github' | 'gitlab';

const GITHUB_FILE = '.github/workflows/indenture.yml';
const GITLAB_FILE = '.gitlab-ci.yml';
const GITLAB_INCLUDE = '.gitlab/indenture.yml';

/**
 * The workflow for a project, in the working folder.
 *
 * @example workflowPlan('github', loadConfig(), 'reports').files;
 */
export function workflowPlan(service: Service, config: Config, out: string): Plan {
  const pipeline = pipelineOf(config, out);
  const advice: string[] = [];
  if (!mentions('package.json', '"indenture"'))
    advice.push('The workflow installs what package.json lists: add Indenture to its devDependencies.');
  if (!existsSync('.git'))
    advice.push("A workflow counts only at a repository's root. From there, name the config with --config.");
  if (service === 'github')
    return { files: new Map([[resolve(GITHUB_FILE), githubWorkflow(pipeline)]]), advice };

  const hasOtherPipeline = existsSync(GITLAB_FILE) && !mentions(GITLAB_FILE, 'npx indenture');
  if (hasOtherPipeline && !mentions(GITLAB_FILE, GITLAB_INCLUDE))
    advice.push(`Add \`include: ${GITLAB_INCLUDE}\` to ${GITLAB_FILE}.`);
  const path = resolve(hasOtherPipeline ? GITLAB_INCLUDE : GITLAB_FILE);
  return { files: new Map([[path, gitlabWorkflow(pipeline)]]), advice };
}

function mentions(path: string, text: string): boolean {
  return existsSync(path) && readSourceFile(path).text.includes(text);
}
