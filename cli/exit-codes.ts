export const EXIT = {
  ok: 0,
  /** A test failed or a gate was missed. */
  failed: 1,
  /** Bad usage, bad input, no test found, or the app would not start. */
  badInput: 2,
} as const;
