import { declareValuePlugin, PluginKind } from '@stryker-mutator/api/plugin';
import type { MutationTestResult } from 'mutation-testing-report-schema/api';

/** What Stryker's process tells the command. */
export type HostEvent =
  | { type: 'listening' }
  | { type: 'planned'; mutants: number }
  | { type: 'judged'; hasFailed: boolean }
  | { type: 'finished'; report: MutationTestResult };

const tell = (event: HostEvent): void => void process.send?.(event);

export const strykerPlugins = [
  declareValuePlugin(PluginKind.Reporter, 'indenture', {
    onMutationTestingPlanReady: ({ mutantPlans }) => tell({ type: 'planned', mutants: mutantPlans.length }),
    onMutantTested: ({ status }) => tell({ type: 'judged', hasFailed: status === 'RuntimeError' }),
    onMutationTestReportReady: (report) => tell({ type: 'finished', report }),
  }),
];
