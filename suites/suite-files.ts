import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Project } from './project.js';

/** Finds the files that a suite names: beside it, or else beside the config. */
export class SuiteFiles {
  readonly folders: string[];
  /** Every file that was asked for. */
  readonly reads: string[] = [];

  constructor(suitePath: string, project: Project) {
    this.folders = [dirname(suitePath), project.config.folder];
  }

  /** The absolute path, also of a file that does not exist. */
  locate(name: string): string {
    const candidates = this.folders.map((folder) => resolve(folder, name));
    const path = candidates.find((candidate) => existsSync(candidate)) ?? candidates[0] ?? name;
    this.reads.push(path);
    return path;
  }
}
