/** The smallest part of a text pattern. One that repeats is one character wide. */
export interface Atom {
  width: number;
  fits: (text: string, offset: number) => boolean;
  times: 'once' | 'optional' | 'any';
}

export function exactly(wanted: string): Atom {
  return { width: wanted.length, fits: (text, offset) => text.startsWith(wanted, offset), times: 'once' };
}

/** `expression` must always match `width` characters. */
export function shaped(expression: RegExp, width: number): Atom {
  const sticky = new RegExp(expression, `${expression.flags}y`);
  const fits = (text: string, offset: number): boolean => {
    sticky.lastIndex = offset;
    return sticky.test(text);
  };
  return { width, fits, times: 'once' };
}

export const optional = (atom: Atom): Atom => ({ ...atom, times: 'optional' });

export function oneOrMore(accepts: (code: number) => boolean): [Atom, Atom] {
  const fits = (text: string, offset: number): boolean =>
    offset < text.length && accepts(text.charCodeAt(offset));
  return [
    { width: 1, fits, times: 'once' },
    { width: 1, fits, times: 'any' },
  ];
}

export const DIGITS = oneOrMore((code) => code >= 0x30 && code <= 0x39);
export const LINE = oneOrMore((code) => code !== 0x0a);

/**
 * Where each atom starts in `text`, and last where the text ends, if the atoms cover all of it.
 * The split is that of a greedy regular expression, but no atom is tried twice at one offset,
 * so the time is at most the length of the text times the number of atoms.
 */
export function split(text: string, atoms: readonly Atom[]): number[] | undefined {
  return splitAtOnce(text, atoms) ?? splitByTrying(text, atoms);
}

/** Most text fits with each atom taking all it can. That is the search's first try, without its costs. */
function splitAtOnce(text: string, atoms: readonly Atom[]): number[] | undefined {
  const starts = new Array<number>(atoms.length + 1);
  let [index, offset] = [0, 0];
  for (const { fits, width, times } of atoms) {
    starts[index++] = offset;
    if (times === 'any') while (fits(text, offset)) offset += 1;
    else if (fits(text, offset)) offset += width;
    else if (times === 'once') return undefined;
  }
  starts[index] = offset;
  return offset === text.length ? starts : undefined;
}

function splitByTrying(text: string, atoms: readonly Atom[]): number[] | undefined {
  const starts = new Array<number>(atoms.length + 1);
  const rowBytes = (text.length >> 3) + 1;
  const tried = new Uint8Array(atoms.length * rowBytes);

  function isFirstTry(index: number, offset: number): boolean {
    const [byte, bit] = [index * rowBytes + (offset >> 3), 1 << (offset & 7)];
    const before = tried[byte] ?? 0;
    tried[byte] = before | bit;
    return (before & bit) === 0;
  }

  function covers(index: number, offset: number): boolean {
    const atom = atoms[index];
    starts[index] = offset;
    if (!atom) return offset === text.length;
    if (!isFirstTry(index, offset)) return false;
    if (atom.times !== 'any') {
      if (atom.fits(text, offset) && covers(index + 1, offset + atom.width)) return true;
      return atom.times === 'optional' && covers(index + 1, offset);
    }
    let end = offset;
    while (atom.fits(text, end) && isFirstTry(index, end + 1)) end += 1;
    for (; end >= offset; end--) if (covers(index + 1, end)) return true;
    return false;
  }

  return covers(0, 0) ? starts : undefined;
}
