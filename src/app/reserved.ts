import { CUSTOMER, POLICY_WAIT } from '../kubectl/exec/own-app.ts';

/** Names that kubedrill uses itself in the sandbox of a team's app. */
export { CUSTOMER, POLICY_WAIT };
export const GENERATED_SECRET = 'generated-password';
export const EGRESS_PROBE = 'egress-probe';
export const APP_QUOTA = 'compute';
export const LISTED_EGRESS = 'allow-listed-egress';

/** The image of everything that kubedrill adds to a team's app. */
export const PROGRAM_IMAGE = 'node:22-alpine';
export const PRACTICE_PRIORITY_CLASS = 'kubedrill-practice';

const WORKLOAD_NAMES = [CUSTOMER, EGRESS_PROBE];

/** By kind. */
export const RESERVED_NAMES: Record<string, string[]> = {
  Deployment: WORKLOAD_NAMES,
  StatefulSet: WORKLOAD_NAMES,
  CronJob: WORKLOAD_NAMES,
  ConfigMap: [CUSTOMER, 'kube-root-ca.crt'],
  Secret: [GENERATED_SECRET],
  NetworkPolicy: ['default-deny', EGRESS_PROBE, LISTED_EGRESS],
  ServiceAccount: ['default'],
};
