// Collections in Indenture beside plain Newman. Usage: node bench/postman.mjs [speed|memory] [rounds]
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { INDENTURE, NEWMAN, onBench, ratio, shown } from './whole-process.mjs';

const [only, rounds = 3] = process.argv.slice(2);

await onBench(async ({ folder, write, writeCollection, compare }) => {
  if (only !== 'memory') {
    const files = ['a', 'b'].map((name) => writeCollection(name, 1000, '/small'));
    const { newman, one, two } = await compare(rounds, {
      newman: [[NEWMAN, 'run', files[0]], 1000],
      one: [[INDENTURE, 'run', files[0]], 1000],
      two: [[INDENTURE, 'run', ...files, '--workers', '2'], 2000],
    });
    console.log(
      `1,000 requests: ${shown(one)}; Newman ${shown(newman)}: ${ratio(one, newman)} of its time (at most 1.15)`,
    );
    const inTurn = { seconds: 2 * newman.seconds };
    console.log(
      `Two such collections on two workers: ${shown(two)}: ${ratio(inTurn, two)} times as fast as Newman twice (at least 1.5)`,
    );
  }
  if (only !== 'speed') {
    // Postman's sandbox takes some 40 ms to pass 100 kB to any script, on both sides: a quarter of an hour in all.
    // So one request in ten has the checks. What either side keeps of a response does not depend on them.
    const file = writeCollection('large', 100, '/large');
    const { info, item } = JSON.parse(readFileSync(join(folder, file), 'utf8'));
    const thinned = item.map((request, index) => (index % 10 === 0 ? request : { ...request, event: [] }));
    const args = ['run', write(file, JSON.stringify({ info, item: thinned })), '-n', '100'];
    const { ours, newman } = await compare(1, {
      ours: [[INDENTURE, ...args, '--reporter', 'html,junit,sql'], 10_000],
      newman: [[NEWMAN, ...args], 10_000],
    });
    console.log(`10,000 responses of 100 kB: ${shown(ours)}; Newman ${shown(newman)} (less memory than it)`);
  }
});
