/** An entry of an environment or of the globals. */
export interface Variable {
  key: string;
  value: unknown;
}

/** Newman's command-line options, by Newman's names. Paths start from the working folder. */
export interface NewmanOptions {
  environment?: string;
  globals?: string;
  iterationData?: string;
  iterationCount?: number;
  folder?: string[];
  envVar?: Variable[];
  globalVar?: Variable[];
  /** In milliseconds, as is the delay. */
  timeoutRequest?: number;
  delayRequest?: number;
  bail?: boolean;
}
