/** Words that teams give to components, and that a diagnosis also uses for any component, or for none. */
export const everydayNames = new Set(
  `app application server client service main job process result report traffic system site check monitor manager
  controller operator agent user customer request response error event status health test main core data log`.split(
    /\s+/,
  ),
);

/** Parts of Kubernetes that act in a diagnosis: "scheduler finds no node". */
export const kubernetesNames = new Set('scheduler registry dns node kubelet cluster ingress network'.split(' '));

/** What comes just before or after a component's name, and tells how it is meant. */
export const aroundNames = {
  article: /\b(?:the|an?|its|this|that|as|with|no|end|same|in|of) $/i,
  /** After it, the word can only be a name. */
  kind: /^ (?:pods?|deploy|deployment|sts|statefulset|container|replicas?|workload|component|image)\b/i,
  beforeCallee:
    /(?:\b(?:to|for|at|from|with|against|of|by|into|reach\w*|resolv\w+|find|call\w*|up|dial\w*|poll\w*|ping\w*|check\w*|be|not|on|when|after|since) (?:the )?|\/\/|=)$/i,
  /** The name is only the other end of a call, whatever the cause. */
  beforeOtherEnd:
    /\b(?:connect|talk|speak|send|writ|read|get|quer|call|request)\w* (?:\w+ ){0,2}(?:to|from) (?:the )?$/i,
  afterOtherEnd: /^ (?:migrations?|calls?|quer(?:y|ies)|client|key)\b/i,
  afterCallee:
    /^(?::\d|(?:'s)? (?:service )?(?:host\w*|url|addr\w*|name|dns name|pass\w*|pw|cred\w+|login|auth\w*|secret|conn\w*|(?:was |got )?(?:restart|bounc|reject|refus)\w*|(?:is |was |went )?down)\b)/i,
  /** A part of a path is no name, unless a kind comes before it. */
  path: /(?<!\/|\b(?:deploy|deployment|sts|statefulset|svc|service|pods?|po|cronjob|job|apps))\/$/i,
};
