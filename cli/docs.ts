import { join } from 'node:path';
import type { Command } from 'commander';
import { loadConfig } from '../core/config.js';
import { UserError } from '../core/errors.js';
import { isSameFile, writeAtomically } from '../core/output-file.js';
import { readPostmanCollection } from '../core/postman-collection.js';
import { Secrets } from '../core/redaction/secrets.js';
import { displayPath } from '../core/source-file.js';
import { brandingOf } from '../reporters/branding.js';
import { printable } from '../reporters/terminal/style.js';
import { counted } from '../reporters/wording.js';
import { inOutputFolder } from '../reporters/write-reports.js';
import { addCommand, type CommonOptions } from './common-options.js';

export function addDocsCommand(program: Command): void {
  addCommand(program, 'docs')
    .description('write a Postman collection as one offline page, docs.html')
    .argument('<collection>', 'a collection of version 1, 2.0 or 2.1')
    .addHelpText('after', '\nExample:\n  indenture docs shop.postman_collection.json --out public')
    .action(writeDocs);
}

async function writeDocs(file: string, options: CommonOptions): Promise<void> {
  const path = join(options.out, 'docs.html');
  if (isSameFile(file, path)) {
    throw new UserError(`${displayPath(path)} is the input, and would be overwritten`, {
      fix: 'name another folder with --out',
    });
  }
  const config = loadConfig(options.config);
  const { docsPage, requestCount } = await import('../reporters/docs/docs-page.js');
  const collection = readPostmanCollection(file);
  const html = docsPage(collection, new Secrets(config.settings.redact), brandingOf(config));
  inOutputFolder(() => writeAtomically(path, html));
  console.log(`Wrote ${printable(displayPath(path))}, with ${counted(requestCount(collection), 'request')}`);
}
