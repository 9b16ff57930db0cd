// What the switchboard, in Stryker's worker, and the agents, in the app's processes, say to each other.

/** In the folder that `INDENTURE_SWITCHBOARD` names, for a process that starts: it cannot wait to be told. */
export interface Notice {
  port: number;
  /** Keeps out whoever cannot read that folder. */
  key: string;
  setting: Setting;
}

export interface Setting {
  mutant?: ActiveMutant;
  /** Whether the next account should list every mutant that was reached. */
  isMeasuring?: boolean;
}

export interface ActiveMutant {
  id: string;
  /** Stryker's code throws once the mutant has been reached more often. */
  hitLimit: number;
  /** From this age, a request on which the process is not working is taken never to be answered. */
  stallMs: number;
  /** Whether an uncaught error only drops the open requests, which saves a new start. */
  outlivesCrash: boolean;
}

/** What happened in one process under the setting before. It is the answer to the next one. */
export interface Account {
  /** How often each mutant was reached. */
  coverage: Record<string, number>;
  /** How often the active one was. */
  hits: number;
  slowestRequestMs: number;
  crash?: string | undefined;
  /** A request that stalled, as in `GET /events`. */
  stalled?: string | undefined;
}
