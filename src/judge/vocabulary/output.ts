import type { Rewrite } from './shapes.ts';

const noise = [
  /\b\d{4}-\d\d-\d\dT[\d:.]{8,15}Z?/,
  /\((?:x\d{1,5} over [\dhms]{2,8}|[\dhms]{2,8} ago|s)\)/,
  /\b\d{1,4}\/\d{1,4} nodes are available/,
  /\b(?:preemption: |no new claims to deallocate)[^\n]{0,200}?(?:Never|scheduling|incoming pod|deallocate)\b/,
  // The control plane's taint is beside the point, unless it is the only reason given.
  /(?<!\b0\/1 nodes are available: )\b\d{1,4} node\S{0,3} had untolerated taint \{node-role[^}]{0,60}\}/,
  /\brpc error: code = \w{1,20} desc =/,
  /\b(?:failed to (?:create (?:containerd|shim) task|resolve reference|do request)|error during container init)/,
  /\brepository does not exist or may(?= require)/,
  /\bContainer image \S{1,100} already present on machine/,
  /\bin API group \S{0,40} in the namespace/,
  /\bLast State:\s{1,20}Terminated/,
  /\b(?:batch failed|cannot continue|due to administrator command|exit \$\?)/,
  /(?<!\w)\/(?:usr\/)?bin\//,
  /\b(?:https?:\/\/|HTTP\b|bin\/|\.(?:storage\.)?k8s\.io|kubedrill(?:-\d{1,3}|\.io))/,
];

/** What Kubernetes and the shop print, as players paste it. Most of such a line is the same whatever the cause. */
export const output: readonly Rewrite[] = [
  [new RegExp(noise.map(({ source }) => source).join('|'), 'gi'), ' '],
  // The scheduler gives a reason for each node, and those that the pod was never meant for say nothing.
  [/didn't match Pod's node affinity\/selector(?=.{0,40}(?:taint \{|were unschedulable))/g, ' '],
  [/(?<=(?:taint \{[^}]{0,80}\}|were unschedulable).{0,20})didn't match Pod's node affinity\/selector/g, ' '],
  [/\bnode\S{0,3}\s{1,2}were unschedulable/g, 'node cordoned'],
  [/\bOutOfcpu\b/gi, 'insufficient cpu'],
  [/\bnode affinity\/selector/g, 'node affinity'],
  [/\bliveness probe failed.{0,160}connection refused/gi, 'liveness probe on a closed port'],
  [/\bfailed to pull (?:and unpack )?image(?= \\?"|: )/gi, 'ErrImagePull'],
  // Of an image's name, only the component in it says anything: docker.io/library/shop-api:2.14.0.
  [
    /(?<![\w.-])(?:[\w.-]{0,40}\/){0,4}(?:[\w-]{0,40}?(COMPONENT)|[a-z][\w-]{1,40}):(?:v?\d{1,4}[.-]\w[\w.-]{0,30}|v\d{1,4}|dev)\b/gi,
    '$1 image',
  ],
  [/\bnode(?: --\S{1,30})? \/app\/(\w{1,20})\.mjs/g, '$1'],
  [/\bapp[=:] ?(COMPONENT)-\w{1,10}/gi, '$1 wrong label'],
  [/\bapp[=:] ?backend\b/gi, 'wrong label'],
  [/\bapp[=:] ?(?=COMPONENT)/gi, 'label '],
  // In lower case it is the key in the Secret, and in capitals the variable.
  [/\bdb_password\b/g, 'password key'],
  [/\b(COMPONENT)-settings\b/gi, '$1 config volume'],
];
