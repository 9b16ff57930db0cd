import { SHARD_COUNT, yamlText, type Pipeline } from './pipeline.js';

const PHP_INSTALL = [
  'apt-get update',
  'apt-get install --yes composer php-cli php-intl php-mbstring php-sqlite3 php-xml',
];

/** Jobs for GitLab CI. They set nothing at the top level, so that another pipeline can include them. */
export function gitlabWorkflow(pipeline: Pipeline): string {
  const { install, usesPhp, mutate, merge, parts, out } = pipeline;
  const keepParts = `artifacts:
    when: always
    paths:
      - ${yamlText(parts)}`;
  const mutationJob = `
api-mutation:
  extends: .indenture
  script:
    - ${mutate ?? ''}
  ${keepParts}
`;
  return `.indenture:
  stage: test
  image: node:22
  before_script:
${[...(usesPhp ? PHP_INSTALL : []), ...install].map((command) => `    - ${command}`).join('\n')}

api-test:
  extends: .indenture
  # For more machines, raise this number and the total after --shard.
  parallel: ${SHARD_COUNT}
  script:
    - ${pipeline.runShard('$CI_NODE_INDEX')}
  ${keepParts}
${mutate === undefined ? '' : mutationJob}
# It fails on a failed test, a missing shard or a missed gate.
api-report:
  extends: .indenture
  needs: [api-test${mutate === undefined ? '' : ', api-mutation'}]
  when: always
  script:
    # Raise the gates as the tests grow.
    - ${merge}
  artifacts:
    when: always
    paths:
      - ${yamlText(out)}
    reports:
      junit: ${yamlText(`${out}/junit.xml`)}
`;
}
