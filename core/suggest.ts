import { distance } from 'fastest-levenshtein';

const sortedLetters = (word: string): string => word.split('').sort().join('');

/** The candidate that `word` is most likely a slip for, if any is near enough. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.floor(typed.length / 3)) + 1;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    if (Math.abs(known.length - typed.length) >= bestDistance) continue;
    let edits = distance(typed, known);
    // Two swapped letters are one slip, though they cost two edits.
    if (edits === 2 && sortedLetters(typed) === sortedLetters(known)) edits = 1;
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  return best;
}

/** "did you mean `expect`?", or nothing when no candidate is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const candidate = nearest(word, candidates);
  return candidate === undefined ? undefined : `did you mean \`${candidate}\`?`;
}

/** As `didYouMean`, but falls back to listing a short set of candidates. */
export function suggestOrList(word: string, candidates: Iterable<string>, what: string): string | undefined {
  const all = [...candidates];
  const listed = all.length > 0 && all.length <= 30 ? `${what}: ${all.join(', ')}` : undefined;
  return didYouMean(word, all) ?? listed;
}
