/** The most that one import reads. docs/import.md states the same figures. */
export const LIMITS = {
  mebibytes: 10,
  /** Files and folders that are looked at, of any type. */
  files: 5000,
  objects: 5000,
  /** Deployments, StatefulSets, CronJobs and Jobs that the app keeps. */
  workloads: 100,
  /** Keys and values, with each alias counted as what it stands for. */
  values: 1_000_000,
  depth: 100,
};

export const IMPORT_LESS = 'Import only the manifests of one application.';
