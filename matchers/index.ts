export { match, matchJson, type MatchOptions, type MatchResult, type Mismatch } from './match.js';
export type { CustomPatterns } from './pattern/vocabulary.js';
export { toMatchPattern, type PatternMatchers } from './to-match-pattern.js';
