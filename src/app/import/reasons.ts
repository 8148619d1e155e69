// The reasons that several steps give. The report groups its lines by reason.

export const SET_BY_CLUSTER = 'The cluster sets these fields itself.';
export const RESTRICTED = 'The sandbox enforces Pod Security "restricted".';
export const NO_HOST_ACCESS = "A sandbox's pods get no access to their node.";
export const NO_WAY_OUT = 'The copy must not reach anything outside its sandbox.';
export const NO_RIGHTS = "A sandbox's pods get no rights in the cluster.";
export const SMALL = 'A sandbox is small, and serves one synthetic customer.';
export const QUICK_RESET = 'The app is installed again after each round, and that must be quick.';
export const WORKLOAD_KIND = 'A component is a Deployment, a StatefulSet or a CronJob.';
export const FOR_DRILLS = 'Drills and fixes must be able to change the app and roll it back.';
