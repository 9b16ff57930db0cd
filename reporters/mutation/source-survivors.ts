import type { FileResult, MutantResult, MutationTestResult } from 'mutation-testing-report-schema/api';
import { colorsFor, oneLine, type Colors } from '../terminal/style.js';
import { counted, formatCount, shorten } from '../wording.js';

const MAX_FILES = 10;
const MAX_PER_FILE = 8;
const MAX_CODE_LENGTH = 60;

/** The changes that no test noticed, from the file with the most. The HTML report has those that do not fit. */
export function formatSourceSurvivors({ files }: MutationTestResult): string {
  const colors = colorsFor(process.stdout);
  const missed = ({ mutants }: FileResult): number =>
    mutants.filter(({ status }) => status === 'Survived' || status === 'NoCoverage').length;
  const worstFirst = Object.entries(files)
    .filter(([, file]) => missed(file) > 0)
    .sort(([, one], [, other]) => missed(other) - missed(one));
  const sections = worstFirst
    .slice(0, MAX_FILES)
    .map(([name, file]) => formatFile(oneLine(name), file, colors));
  if (worstFirst.length > MAX_FILES)
    sections.push(`… and ${counted(worstFirst.length - MAX_FILES, 'more file')}`);
  return sections.join('\n\n');
}

function formatFile(name: string, { source, mutants }: FileResult, { bold, cyan, dim, red }: Colors): string {
  const sourceLines = source.split('\n');
  const survivors = mutants.filter(({ status }) => status === 'Survived');
  const lines = survivors.slice(0, MAX_PER_FILE).map((mutant) => {
    const { line, column } = mutant.location.start;
    return `${cyan(`${name}:${line}:${column}`)}  ${code(originalOf(mutant, sourceLines))} ${dim('→')} ${red(code(mutant.replacement ?? ''))}`;
  });
  if (survivors.length > MAX_PER_FILE)
    lines.push(dim(`… and ${formatCount(survivors.length - MAX_PER_FILE)} more`));
  const unreached = mutants
    .filter(({ status }) => status === 'NoCoverage')
    .map(({ location }) => location.start.line);
  const places = [...new Set(unreached)].sort((one, other) => one - other);
  if (places.length > 0)
    lines.push(
      `No test reaches code on ${places.length === 1 ? 'line' : 'lines'} ${shorten(places.join(', '), MAX_CODE_LENGTH)}`,
    );
  const heading = `${bold(name)}: no test notices ${formatCount(survivors.length + unreached.length)} of ${counted(mutants.length, 'change')}`;
  return [heading, ...lines].join('\n  ');
}

function originalOf({ location: { start, end } }: MutantResult, sourceLines: readonly string[]): string {
  const lines = sourceLines.slice(start.line - 1, end.line);
  return [...lines.slice(0, -1), lines.at(-1)?.slice(0, end.column - 1)].join('\n').slice(start.column - 1);
}

const code = (text: string): string => shorten(oneLine(text), MAX_CODE_LENGTH);
