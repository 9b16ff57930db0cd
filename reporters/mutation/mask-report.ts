import { diffWordsWithSpace } from 'diff';
import type {
  FileResult,
  MutantResult,
  MutationTestResult,
  Position,
  TestFile,
} from 'mutation-testing-report-schema/api';
import type { Secrets } from '../../core/redaction/secrets.js';

type Mask = (text: string) => string;

/** The report without its secrets. A mutant stays on its piece of text, although a mask has another length. */
export function maskReport(report: MutationTestResult, secrets: Secrets): MutationTestResult {
  // A value may stand under its key in one file, and bare in a file before it.
  for (const { source } of Object.values(report.files)) secrets.maskFields(source);
  const mask: Mask = (text) => secrets.mask(text);
  return {
    ...report,
    files: maskEntries(report.files, maskFile, mask),
    testFiles: report.testFiles && maskEntries(report.testFiles, maskTestFile, mask),
  };
}

function maskEntries<Entry>(
  entries: Record<string, Entry>,
  maskEntry: (entry: Entry, mask: Mask) => Entry,
  mask: Mask,
): Record<string, Entry> {
  const masked = new Map<string, Entry>();
  for (const [name, entry] of Object.entries(entries)) {
    let free = mask(name);
    // Two names may differ only in a secret.
    for (let count = 2; masked.has(free); count += 1) free = `${mask(name)} (${count})`;
    masked.set(free, maskEntry(entry, mask));
  }
  return Object.fromEntries(masked);
}

/** A suite's own text is left out: it is where credentials are written down. */
function maskTestFile({ tests }: TestFile, mask: Mask): TestFile {
  return { tests: tests.map((test) => ({ ...test, name: mask(test.name) })) };
}

function maskFile(file: FileResult, mask: Mask): FileResult {
  const source = mask(file.source);
  const move = source === file.source ? undefined : moverBetween(file.source, source);
  const maskMutant = ({
    location,
    description,
    replacement,
    statusReason,
    ...rest
  }: MutantResult): MutantResult => ({
    ...rest,
    location: move ? { start: move(location.start, 'start'), end: move(location.end, 'end') } : location,
    description: description && mask(description),
    replacement: replacement && mask(replacement),
    statusReason: statusReason && mask(statusReason),
  });
  return { ...file, source, mutants: file.mutants.map(maskMutant) };
}

type Side = 'start' | 'end';

/** Gives where a position of `before` is in `after`. One inside a secret goes to that side of its mask. */
function moverBetween(before: string, after: string): (position: Position, side: Side) => Position {
  const kept: { from: number; to: number; length: number }[] = [];
  let [from, to] = [0, 0];
  for (const { added, removed, value } of diffWordsWithSpace(before, after)) {
    if (!added && !removed) kept.push({ from, to, length: value.length });
    if (!added) from += value.length;
    if (!removed) to += value.length;
  }
  const moveOffset = (offset: number, side: Side): number => {
    if (side === 'start') {
      const piece = kept.findLast((candidate) => candidate.from <= offset);
      return piece ? piece.to + Math.min(offset - piece.from, piece.length) : 0;
    }
    const piece = kept.find((candidate) => candidate.from + candidate.length >= offset);
    return piece ? piece.to + Math.max(offset - piece.from, 0) : after.length;
  };
  const [linesBefore, linesAfter] = [lineStarts(before), lineStarts(after)];
  return ({ line, column }, side) => {
    const offset = moveOffset((linesBefore[line - 1] ?? before.length) + column - 1, side);
    const index = linesAfter.findLastIndex((start) => start <= offset);
    return { line: index + 1, column: offset - (linesAfter[index] ?? 0) + 1 };
  };
}

const lineStarts = (text: string): number[] => [
  0,
  ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1),
];
