import type * as models from '@kubernetes/client-node';

/** A client library model as the API server sends it: with strings for Dates, and `from` for `_from`. */
export type Wire<T> = T extends Date
  ? string
  : T extends (infer Item)[]
    ? Wire<Item>[]
    : T extends object
      ? { [Key in keyof T as Key extends `_${infer Name}` ? Name : Key]: Wire<T[Key]> }
      : T;

export interface KubeObject {
  apiVersion: string;
  kind: string;
  metadata: Wire<models.V1ObjectMeta> & { name: string };
}

export interface Table {
  columnDefinitions: { name: string; type: string; format: string; priority: number }[];
  rows: { cells: unknown[]; object: KubeObject }[];
  resourceVersion?: string;
  /** The server's `Warning` headers, such as a deprecation. */
  warnings?: string[];
}

type Resource<Model> = KubeObject & Omit<Wire<Model>, keyof KubeObject>;

export type ConfigMap = Resource<models.V1ConfigMap>;
export type CronJob = Resource<models.V1CronJob>;
export type Deployment = Resource<models.V1Deployment>;
export type Event = Resource<models.CoreV1Event>;
export type Job = Resource<models.V1Job>;
export type Lease = Resource<models.V1Lease>;
export type Node = Resource<models.V1Node>;
export type PersistentVolumeClaim = Resource<models.V1PersistentVolumeClaim>;
export type Pod = Resource<models.V1Pod>;
export type Secret = Resource<models.V1Secret>;
export type Service = Resource<models.V1Service>;
export type StatefulSet = Resource<models.V1StatefulSet>;
export type Container = Wire<models.V1Container>;
export type PodSpec = Wire<models.V1PodSpec>;
export type ControllerRevision = Resource<models.V1ControllerRevision>;
export type DaemonSet = Resource<models.V1DaemonSet>;
export type Endpoints = Resource<models.V1Endpoints>;
export type EndpointSlice = Resource<models.V1EndpointSlice>;
export type LimitRange = Resource<models.V1LimitRange>;
export type Namespace = Resource<models.V1Namespace>;
export type NetworkPolicy = Resource<models.V1NetworkPolicy>;
export type PersistentVolume = Resource<models.V1PersistentVolume>;
export type PodDisruptionBudget = Resource<models.V1PodDisruptionBudget>;
export type PriorityClass = Resource<models.V1PriorityClass>;
export type ReplicaSet = Resource<models.V1ReplicaSet>;
export type ResourceQuota = Resource<models.V1ResourceQuota>;
export type Role = Resource<models.V1Role>;
export type RoleBinding = Resource<models.V1RoleBinding>;
export type ServiceAccount = Resource<models.V1ServiceAccount>;
export type StorageClass = Resource<models.V1StorageClass>;
export type ContainerState = Wire<models.V1ContainerState>;
export type ContainerStatus = Wire<models.V1ContainerStatus>;
export type EphemeralContainer = Wire<models.V1EphemeralContainer>;
export type EnvVar = Wire<models.V1EnvVar>;
export type LabelSelector = Wire<models.V1LabelSelector>;
export type PodTemplate = Wire<models.V1PodTemplateSpec>;
export type PolicyRule = Wire<models.V1PolicyRule>;
export type Probe = Wire<models.V1Probe>;
export type Taint = Wire<models.V1Taint>;
export type Volume = Wire<models.V1Volume>;
export type PodMetrics = KubeObject & { containers: { name: string; usage: Record<string, string> }[] };
export type NodeMetrics = KubeObject & { usage: Record<string, string> };
