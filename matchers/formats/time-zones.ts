import { remembering } from '../remember.js';

/** The abbreviations of the tz database, by their minutes east of UTC. */
const ABBREVIATIONS_BY_OFFSET: [number, string][] = [
  [-660, 'SST'],
  [-600, 'AHST BDT HST'],
  [-570, 'HDT HPT HWT'],
  [-540, 'AHDT AKST YST'],
  [-480, 'AKDT PST YDT YPT YWT'],
  [-437, 'EMT'],
  [-420, 'MST PDT PPT PWT YDDT'],
  [-360, 'CST MDT MPT MWT PDDT'],
  [-336, 'SJMT'],
  [-330, 'HMT'],
  [-314, 'QMT'],
  [-300, 'CDT CPT CWT EST MDDT'],
  [-289, 'PPMT'],
  [-280, 'SDMT'],
  [-257, 'CMT'],
  [-244, 'FFMT'],
  [-240, 'AST CDDT EDT EPT EWT'],
  [-238, 'BMT'],
  [-231, 'AMT SMT'],
  [-221, 'PMT'],
  [-210, 'NST'],
  [-180, 'ADT APT AWT EDDT'],
  [-151, 'NDT'],
  [-150, 'NPT NWT'],
  [-120, 'ADDT'],
  [-90, 'NDDT'],
  [-68, 'FMT'],
  [-25, 'DMT'],
  [0, 'Z GMT UCT UTC WET'],
  [60, 'BST CET MET WAT WEST'],
  [84, 'WMT'],
  [96, 'KMT'],
  [97, 'RMT'],
  [120, 'BDST CAT CEST EET IST MEST SAST WAST WEMT'],
  [141, 'JMT'],
  [150, 'MMT'],
  [157, 'LST'],
  [179, 'TBMT'],
  [180, 'CEMT EAT EEST IDT MSK'],
  [206, 'TMT'],
  [240, 'IDDT MSD'],
  [271, 'MDST'],
  [300, 'PKT'],
  [360, 'PKST'],
  [417, 'IMT'],
  [420, 'WIB'],
  [427, 'PLMT'],
  [480, 'AWST HKT WITA'],
  [510, 'KST'],
  [540, 'AWDT HKST JST WIT'],
  [570, 'ACST CAST'],
  [600, 'AEST CHST GST JDT KDT'],
  [630, 'ACDT'],
  [660, 'AEDT GDT'],
  [690, 'NZMT'],
  [720, 'NZST'],
  [780, 'NZDT'],
];

const ABBREVIATIONS = new Map(
  ABBREVIATIONS_BY_OFFSET.flatMap(([minutes, names]) =>
    names.split(' ').map((name) => [name, minutes] as const),
  ),
);

const clockIn = remembering((timeZone): Intl.DateTimeFormat | undefined => {
  // Intl also knows three-letter names that the tz database does not.
  if (!/^[a-z][\w+/-]{3,40}$/i.test(timeZone)) return undefined;
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  } catch {
    return undefined;
  }
});

function minutesOfOffset(text: string): number | undefined {
  const [, sign, hours, minutes = '0'] =
    /^(?:GMT|UTC)?([+-]|(?=\d\d:))(\d\d?)(?::?([0-5]\d))?$/.exec(text) ?? [];
  if (hours === undefined || Number(hours) > 23) return undefined;
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

export function timeZoneKind(text: string): 'offset' | 'abbreviation' | 'identifier' | undefined {
  if (minutesOfOffset(text) !== undefined) return 'offset';
  if (ABBREVIATIONS.has(text.toUpperCase())) return 'abbreviation';
  return clockIn(text) ? 'identifier' : undefined;
}

/** The instant at which clocks in `zone` show `wallTime`, itself counted as if it were UTC. */
export function instantIn(zone: string, wallTime: number): number | undefined {
  const minutes = ABBREVIATIONS.get(zone.toUpperCase()) ?? minutesOfOffset(zone);
  if (minutes !== undefined) return wallTime - minutes * 60_000;
  const clock = clockIn(zone);
  if (!clock) return undefined;
  const offsetAt = (instant: number): number =>
    (minutesOfOffset(/GMT[+-]\d\d:\d\d/.exec(clock.format(instant))?.[0] ?? '') ?? 0) * 60_000;
  return wallTime - offsetAt(wallTime - offsetAt(wallTime));
}
