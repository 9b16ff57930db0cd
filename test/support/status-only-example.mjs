import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isMap, parseDocument, visit } from 'yaml';

const repository = fileURLToPath(new URL('../..', import.meta.url));

/** Copies the ticketing example without its contract, and with only YAML suites that check nothing but statuses. */
export function copyStatusOnlyExample(folder) {
  cpSync(join(repository, 'examples/ticketing'), folder, { recursive: true });
  symlinkSync(join(repository, 'node_modules'), join(folder, 'node_modules'), 'junction');
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  rmSync(join(folder, 'tsconfig.json'));
  rewrite(join(folder, 'indenture.yaml'), (config) => config.delete('openapi'));
  for (const name of readdirSync(join(folder, 'suites'))) {
    const path = join(folder, 'suites', name);
    if (name.endsWith('.yaml')) rewrite(path, keepOnlyStatuses);
    else rmSync(path, { recursive: true });
  }
}

function rewrite(path, change) {
  const document = parseDocument(readFileSync(path, 'utf8'));
  change(document);
  writeFileSync(path, document.toString({ lineWidth: 0 }));
}

function keepOnlyStatuses(suite) {
  visit(suite, {
    Map(_key, step) {
      const expect = step.get('expect');
      if (!isMap(expect) || !step.has('request')) return;
      // What a step waits for stays: without it, the test would race the app.
      const waitsFor = step.has('eventually')
        ? (expect.getIn(['json', 'state']) ?? expect.getIn(['contains', 'state']))
        : undefined;
      expect.items = expect.items.filter(({ key }) => key.value === 'status' || key.value === 'events');
      if (waitsFor) expect.set('at', suite.createNode({ state: waitsFor }, { flow: true }));
    },
  });
}
