export const ABOUT_IDS = /runAs(User|Group)|fsGroup|user id|security context constraint/i;

const ADVICE: [RegExp, string][] = [
  [/PriorityClass/, 'Run `kubedrill setup` again, or name a class that exists in KUBEDRILL_PRIORITY_CLASS.'],
  [/quota|per (Container|Pod)|ratio/, 'Ask the owner of that quota or LimitRange to raise it for this namespace.'],
  [ABOUT_IDS, 'Name a user id that the cluster allows in KUBEDRILL_RUN_AS_USER.'],
  [
    /no basic auth|unauthorized|authentication required|access denied|40[13] (Unauthorized|Forbidden)/i,
    'The registry wants a login. Create it in the sandbox with `kubectl create secret docker-registry`, and name it in KUBEDRILL_PULL_SECRETS.',
  ],
  [
    /image.*(not found|manifest unknown)/i,
    'The registry has no such image. Check the name and the tag in KUBEDRILL_IMAGES.',
  ],
  [/image|registr/i, 'Name a mirror in KUBEDRILL_IMAGES, and the Secret with its login in KUBEDRILL_PULL_SECRETS.'],
  [/storage ?class|provision/i, 'Give the cluster a default StorageClass that can make a 1Gi volume.'],
  [
    /Insufficient|Too many pods/,
    'Make room on a node. An autoscaler adds no node for practice pods unless KUBEDRILL_PRIORITY_CLASS names a higher class.',
  ],
  [/denied (the )?request/, 'Ask the owner of that policy to exempt namespaces labelled kubedrill.io/sandbox=true.'],
];

/** What to do about the cluster's reason for not running a pod. */
export function adviceFor(reason: string): string {
  return ADVICE.find(([pattern]) => pattern.test(reason))?.[1] ?? '`kubectl get events` in the sandbox may say more.';
}
