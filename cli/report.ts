import { join } from 'node:path';
import { Option, type Command } from 'commander';
import { withGates } from '../ci/gates.js';
import { loadConfig } from '../core/config.js';
import { UserError } from '../core/errors.js';
import { findFiles } from '../core/find-files.js';
import { isSameFile } from '../core/output-file.js';
import { displayPath } from '../core/source-file.js';
import { mutationScore } from '../reporters/mutation-score.js';
import { colorsFor, printable } from '../reporters/terminal/style.js';
import { verdictOf } from '../reporters/verdict.js';
import {
  clearReports,
  fileOf,
  ownReportsIn,
  REPORT_FILES,
  RESULTS_FILE,
  writeReports,
} from '../reporters/write-reports.js';
import { addCommand, percentage, type CommonOptions } from './common-options.js';
import { exitCodeOf } from './exit-codes.js';
import { tellGithubOfReport } from './github.js';
import { addReporterOption, type ReporterOptions } from './reporter-option.js';

interface Options extends CommonOptions, ReporterOptions {
  mysql?: string;
  minCoverage?: number;
  minScore?: number;
}

const EXAMPLES = `
Examples:
  indenture report newman.json --reporter html,junit
  indenture report shards/*/results.json reports/mutation.json --min-coverage 80
  indenture report reports/results.json --mysql mysql://ci@db.example.org/qa`;

export function addReportCommand(program: Command): void {
  const command = addCommand(program, 'report')
    .description('merge and render results: ours, Newman JSON reports and Postman runner exports')
    .argument('<files...>', 'result files, by name, folder or glob; a mutation.json adds its score');
  addReporterOption(command)
    .option(
      '--min-coverage <percent>',
      "fail when less of the OpenAPI contract's responses were seen",
      percentage,
    )
    .option(
      '--min-score <percent>',
      'fail when fewer of the mutants in mutation.json were noticed',
      percentage,
    )
    .addOption(
      new Option('--mysql <url>', 'also add the run to this MySQL database').env('INDENTURE_MYSQL_URL'),
    )
    .addHelpText('after', EXAMPLES)
    .action((patterns: string[], options: Options) => {
      // CI sets the variable to nothing where it withholds the secret, as for a fork.
      const isWithheld = options.mysql === '' && command.getOptionValueSource('mysql') === 'env';
      return report(patterns, isWithheld ? { ...options, mysql: undefined } : options);
    });
}

async function report(patterns: string[], { out, reporter, mysql, ...options }: Options): Promise<void> {
  const paths = patterns.flatMap(filesOf);
  const isInput = (file: string): boolean => paths.some((path) => isSameFile(path, join(out, file)));
  // Bad input must not leave an old report standing. results.json stays, since nothing could make it again.
  clearReports(
    out,
    reporter.map(fileOf).filter((file) => !isInput(file)),
  );

  const { readInputs } = await import('../reporters/import/read-inputs.js');
  const { results: merged, mutation, soleSource } = await readInputs(paths, loadConfig(options.config));
  const { total, percent } = mutationScore(
    Object.values(mutation?.files ?? {}).flatMap(({ mutants }) => mutants),
  );
  const score = total > 0 ? percent : undefined;
  const results = withGates(merged, options, score);
  const keepResults = soleSource !== undefined && isSameFile(soleSource, join(out, RESULTS_FILE));
  const endangered = (keepResults ? reporter.map(fileOf) : REPORT_FILES).find(isInput);
  if (endangered !== undefined) {
    throw new UserError(`${displayPath(join(out, endangered))} is an input, and would be overwritten`, {
      fix: 'name another folder with --out',
    });
  }
  if (!keepResults) clearReports(out, ownReportsIn(out));
  const written = await writeReports(results, { folder: out, reporters: reporter, mutation, keepResults });

  const { outcome, headline, remarks } = verdictOf(results);
  const colors = colorsFor(process.stdout);
  const color = outcome === 'passed' ? colors.green : colors.red;
  console.log(colors.bold(color(`${headline}.`)), printable(remarks.join(' ')));
  for (const path of written) console.log(`Wrote ${printable(displayPath(path))}`);
  await tellGithubOfReport(results, score);
  if (mysql !== undefined) {
    const { importIntoMysql } = await import('../reporters/sql/mysql-import.js');
    const isNew = await importIntoMysql(results, mysql);
    console.log(
      isNew
        ? `Added run ${results.run.id} to MySQL`
        : `MySQL already has run ${results.run.id}: nothing was added`,
    );
  }
  process.exitCode = exitCodeOf(results);
}

/** A pattern that finds nothing stands for itself, so that reading it says what is wrong. */
function filesOf(pattern: string): string[] {
  const found = findFiles(pattern, process.cwd());
  const files = found.length > 1 ? found.filter((path) => /\.json$/i.test(path)) : found;
  return files.length > 0 ? files : [pattern];
}
