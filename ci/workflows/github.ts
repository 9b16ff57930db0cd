import { SHARD_COUNT, yamlText, type Pipeline } from './pipeline.js';

const PHP_STEP = `
      - uses: shivammathur/setup-php@v2
        with:
          php-version: '8.4'
          extensions: pdo_sqlite`;

/** A workflow for GitHub Actions: the shards and the mutants side by side, then one report with the gates. */
export function githubWorkflow(pipeline: Pipeline): string {
  const { install, usesPhp, mutate, merge, parts, out } = pipeline;
  const setUp = `runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22${usesPhp ? PHP_STEP : ''}
${install.map((command) => `      - run: ${command}`).join('\n')}`;
  const upload = (name: string, path: string): string => `- uses: actions/upload-artifact@v4
        if: \${{ !cancelled() }}
        with:
          name: ${name}
          path: ${yamlText(path)}
          overwrite: true`;
  const mutationJob = `
  mutation:
    ${setUp}
      - run: ${mutate ?? ''}
      ${upload('part-mutation', parts)}
`;
  return `name: API tests

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        # For more machines, add to this list and to the total after --shard.
        shard: [${Array.from({ length: SHARD_COUNT }, (_, index) => index + 1).join(', ')}]
    ${setUp}
      - run: ${pipeline.runShard('${{ matrix.shard }}')}
      ${upload('part-${{ matrix.shard }}', parts)}
${mutate === undefined ? '' : mutationJob}
  # The check to require: it fails on a failed test, a missing shard or a missed gate.
  report:
    needs: [test${mutate === undefined ? '' : ', mutation'}]
    if: always()
    ${setUp}
      - uses: actions/download-artifact@v4
        with:
          pattern: part-*
          merge-multiple: true
          path: ${yamlText(parts)}
      # Raise the gates as the tests grow.
      - run: ${merge}
      ${upload('api-test-report', out)}
`;
}
