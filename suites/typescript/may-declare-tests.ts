import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UserError } from '../../core/errors.js';
import { readSourceFile } from '../../core/source-file.js';

const IMPORT = /(?:\bfrom|\bimport|\brequire)\s*\(?\s*['"]([^'"\n]+)['"]/g;
const GLOBAL_CALL = /^\s*(?:describe|it|test|before|after)(?:Each|All|\.\w+)?\s*\(/m;
const OTHER_RUNNERS = ['node:test', 'vitest', 'mocha', '@jest/globals', '@playwright/test'];
const ENDINGS = ['', '.ts', '.js', '.mts', '.mjs', '.cts', '.cjs', '/index.ts', '/index.js'];

/**
 * Whether a module is worth running to find tests. Running the others could do harm:
 * a folder that is named for its suites may also hold the server, or a script that deletes data.
 */
export function mayDeclareTests(file: string): boolean {
  const source = readSourceFile(file);
  for (const { 1: name = '', index } of source.text.matchAll(IMPORT)) {
    const line = source.positionAt(index).lineText;
    if (!OTHER_RUNNERS.includes(name) || !/\b(test|it|describe)\b/.test(line.replace(name, ''))) continue;
    throw new UserError(`Indenture cannot see tests that are declared with ${name}`, {
      position: source.positionAt(index),
      fix: "import `test`, `describe` and the hooks from 'indenture'",
    });
  }
  return /[.](test|spec)[.]\w+$/.test(file) || leadsToTests(file, new Set());
}

function leadsToTests(file: string, seen: Set<string>): boolean {
  if (seen.has(file)) return false;
  seen.add(file);
  const { text } = readSourceFile(file);
  const names = Array.from(text.matchAll(IMPORT), ([, name = '']) => name);
  if (names.includes('indenture') || names.includes('pactum') || GLOBAL_CALL.test(text)) return true;
  return names.some((name) => {
    const imported = name.startsWith('.') ? moduleAt(resolve(dirname(file), name)) : undefined;
    return imported !== undefined && leadsToTests(imported, seen);
  });
}

function moduleAt(path: string): string | undefined {
  const isFile = (candidate: string): boolean => {
    try {
      return statSync(candidate).isFile();
    } catch {
      return false;
    }
  };
  return [...ENDINGS.map((ending) => path + ending), path.replace(/js$/, 'ts')].find(
    (candidate) => /\.[cm]?[jt]s$/.test(candidate) && isFile(candidate),
  );
}
