/** The most that one import reads. docs/import.md states the same figures. */
export const LIMITS = {
  mebibytes: 10,
  /** Files and folders that are looked at, of any type. */
  files: 5000,
  objects: 5000,
  /** Deployments, StatefulSets, CronJobs and Jobs that the app keeps. */
  workloads: 100,
  /** Keys and values. */
  values: 1_000_000,
  /** The keys and values that aliases stand for. */
  aliased: 100_000,
  depth: 100,
  /** In one mapping or list of an object that the app keeps. */
  entries: 2000,
};

export const IMPORT_LESS = 'Import only the manifests of one application.';
