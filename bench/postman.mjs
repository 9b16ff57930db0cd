// Collections in Indenture beside plain Newman. Usage: node bench/postman.mjs [speed|memory] [rounds]
import { INDENTURE, NEWMAN, onBench, ratio, shown } from './whole-process.mjs';

const [only, rounds = 3] = process.argv.slice(2);

await onBench(async ({ writeCollection, compare }) => {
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
    const args = ['run', writeCollection('large', 100, '/large'), '-n', '100'];
    const { ours, newman } = await compare(1, {
      ours: [[INDENTURE, ...args, '--reporter', 'html,junit,sql'], 10_000],
      newman: [[NEWMAN, ...args], 10_000],
    });
    console.log(`10,000 responses of 100 kB: ${shown(ours)}; Newman ${shown(newman)} (less memory than it)`);
  }
});
