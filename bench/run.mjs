// YAML suites beside Newman, Pactum and a bare loop, all with the same two checks. Usage: node bench/run.mjs [rounds]
import { createRequire } from 'node:module';
import { INDENTURE, NEWMAN, onBench, ratio, shown } from './whole-process.mjs';

const [rounds = 5] = process.argv.slice(2);
const PACTUM = createRequire(import.meta.url).resolve('pactum');

await onBench(async ({ origin, write, writeCollection, compare }) => {
  const indenture = (size, path, ...more) => {
    const test = (_, index) =>
      `  - name: request ${index}\n    request: GET ${path}\n    expect: { status: 200, contains: { id: 7 } }\n`;
    const file = write(
      `${path.slice(1)}-${size}.yaml`,
      `tests:\n${Array.from({ length: size }, test).join('')}`,
    );
    return [[INDENTURE, 'run', file, '--base-url', origin, ...more], size];
  };
  const newman = (size) => [[NEWMAN, 'run', writeCollection(`small-${size}`, size, '/small')], size];
  const bare = `
    import assert from 'node:assert';
    import { get } from 'node:http';
    import { json } from 'node:stream/consumers';
    for (let count = 0; count < 1000; count += 1) {
      const response = await new Promise((resolve) => get('${origin}/small', resolve));
      assert.equal(response.statusCode, 200);
      assert.equal((await json(response)).id, 7);
    }`;
  const pactum = `
    (async ({ spec }) => {
      for (let count = 0; count < 1000; count += 1) await spec().get('${origin}/small').expectStatus(200).expectJson('id', 7);
    })(require(${JSON.stringify(PACTUM)}));`;

  const many = await compare(rounds, {
    ours: indenture(1000, '/small'),
    newman: newman(1000),
    bare: [[write('bare.mjs', bare)], 1000],
    pactum: [[write('pactum.cjs', pactum)], 1000],
    tenfold: indenture(10_000, '/small'),
    one: indenture(1, '/small'),
    newmanOne: newman(1),
  });
  const { large } = await compare(1, { large: indenture(10_000, '/large', '--reporter', 'html,junit,sql') });

  console.log(`1,000 tests, reports written: ${shown(many.ours)}`);
  console.log(`  Newman ${shown(many.newman)}: ${ratio(many.newman, many.ours)} times as fast (at least 10)`);
  console.log(
    `  a bare loop ${shown(many.bare)}: ${ratio(many.ours, many.bare)} times its time (at most 2.5)`,
  );
  console.log(
    `  Pactum, with no report, ${shown(many.pactum)}: ${ratio(many.ours, many.pactum)} times its time`,
  );
  console.log(
    `One test: ${shown(many.one)}; Newman ${shown(many.newmanOne)}: ${ratio(many.one, many.newmanOne)} of its time (at most 0.33)`,
  );
  console.log(
    `10,000 tests: ${shown(many.tenfold)}: ${ratio(many.tenfold, many.ours)} times the time of 1,000 (at most 11)`,
  );
  console.log(`10,000 responses of 100 kB, all reports written: ${shown(large)} (under 400 MB)`);
});
