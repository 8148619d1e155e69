export type Rewrite = readonly [shape: RegExp, meaning: string];

const english: Rewrite[] = [
  // A negation belongs to the verb after "seem to", and "I don't see a probe" says that there is none.
  [/\bthere (?:do|does|did)(?:n'?t| not) (?:seem|appear) to be\b/gi, 'no'],
  [/\b(?:seem|appear)(?:s|ed)? to\b|\bat all\b(?! \w+s\b)|\b(?:I|we) checked\b/gi, ' '],
  [/\bI (?:do|did|can|could|ca)(?:n'?t| ?not) see(?= (?:a|an|any|the) )/gi, 'no'],
  // As a verb, "cause" comes after the cause, where the noun comes before it.
  [
    /(?<!\b(?:root|possible|likely|usual|common) )\bcause[sd]\b(?! by|:)|\b(?:can|could|will|would|may) cause\b/gi,
    'causing',
  ],
  // What should not happen is what does: "readiness shouldn't depend on it".
  [/\b(?:should|must)(?:n'?t| not| never)\b(?! be\b| have\b| matter)/gi, ' '],
  [/\b(?:(?:do|does|did)(?:n'?t| not)|not) us(?:e|ing)(?= (?:a |any )?(?:\w{1,12} )?(?:probe|check)s?\b)/gi, 'no'],
  [/\bno (\w{1,12}) or (?=\w{1,12}[,.;]|\w{1,12}$)/gi, 'no $1, no '],
  [/\b(?:is|are|was|were|ai)n'?t\b/gi, 'not'],
  // "cannot" stands for every negation of a verb.
  [
    /\b(?:(?:do|does|dose?|did|has|had|could|would|should|ca|wo)n'?t|(?:do|does|did|can|could|may|will) not|not(?= [a-z]{2,20}ing\b))\b/gi,
    'cannot',
  ],
  [/\bhaven'?t\b/gi, 'cannot have'],
  [/\b(?:cannot (?:think|believe|look like|seem like)|doubt|thought)(?: that)?(?: it'?s| it is| it was)?\b/gi, 'not'],
  [/\bnot (?:a|even a) (?:real )?thing\b/gi, 'missing'],
  [/\bsomething(?:'s| is)? (?:wrong|off|up|odd|weird) (?:with|in|about)\b/gi, 'trouble with'],
  [/\bno (?:hint|info|information|details?|explanation)\b/gi, ' '],
  [/\bnowhere near (?=enough\b)/gi, 'not '],
  [/\ban (?=(?:COMPONENT) (?:pod|replica)\b)/gi, 'one '],
  [/\bnothing to do with\b/gi, 'unrelated to'],
  [/\bevery (?=time|minute|roll|deploy|few|so often|\d)/gi, 'each '],
  [/\b(?:just|simply) (?:finishes|completes|ends)\b/gi, 'exits cleanly'],
  [/\ba (?=(?:replica|pod) (?:got|was|has been)\b)/gi, 'one '],
  [/\b(?:not routed|cannot routing)\b/gi, 'unreachable'],
  [/\bfor ever\b/gi, 'forever'],
  [/\bw\/o\b/gi, 'without'],
  // Hurried typing leaves out the comma: "not memory it's a SIGKILL".
  [/\bit(?:'s| is| was)\b(?! not| fine)/gi, ','],
  [/'(?:s|d|re|ve|ll|m|ed|ing)\b/gi, ''],
  [
    /\b(?<!that |longer |never |nothing )(?:(?:is|are) (?:up|running|reachable|right)|works|resolves|responds|ruled out|(?<=usage )is (?:low|flat))(?= ?(?:[,.;]|and\b|but\b|so\b|$))/gi,
    'fine',
  ],
  [/\b(?<!that |longer |never |cannot )(?:(?:is|are) there|exists|resolve)(?=,? but\b|, (?:we|it|the)\b)/gi, 'fine'],
  [/ \+ /g, ' and '],
  [/\bb4\b/gi, 'before'],
  [/!=|≠/g, ' mismatch '],
  [/[-=]>|→/g, ' so '],
  [/(?<=\w) \/ (?=\w)|\bfailing that\b/gi, ' or '],
  [/\?/g, ' maybe, '],
];

/** What was checked and cleared on the way to the cause. */
const clearances: Rewrite[] = [
  [/\b(?:checked|looked at) ([^,.;]{1,60}), (?:all|both|they|it|that)[\w' ]{0,12}(?:fine|ok|good)\b/gi, '$1 fine'],
  [/\b(?:looks?|looked|seems?) like ([\w ]{1,30}) but (?:it |it's )?(?:isn'?t|is not|not)(?=[,.:;]|$)/gi, 'not $1'],
  [/\b(?:at first I )?suspected\b(?=[^,.;]{1,40}\bbut\b)/gi, 'not'],
  [/\bno ((?:\w{1,20} ){1,2})involved\b/gi, 'not $1'],
  [/\b(\w{1,20})\?? (?:no|nope)(?=[,.;]|$)/gi, 'not $1'],
  [
    /(?<!\b(?:it|this|page|alert)) (?:is|was|are|were) (?:just )?(?:a )?(?:red herring|symptom|distraction)\b/gi,
    ' irrelevant',
  ],
  [
    /\b(?:has|have) (?:room|headroom|(?:lots|plenty) of \w{1,12})|(?<!\b(?:not|never) )\bmatches(?=,| and | but )/gi,
    'fine',
  ],
  [/(?<!(?:n'?t|\bnot|\bno \w{1,12}) )\b(?:has|have|there(?:'s| is)) enough [^.;]{1,50}?(?=\bbut\b)/gi, 'fine '],
  [/\b(fine|ok|healthy|good|green),? (?:except|apart from|other than)\b/gi, '$1, failing'],
  [/\b(?:but not|except(?: for)?) (?:the )?(COMPONENT)\b/gi, ', $1 left out'],
];

const guesses: Rewrite[] = [
  [/(?<= )[b-e]\) /g, 'or '],
  [/,\s?etc\b/gi, ', not sure which'],
  [/\bone of(?=:? (?!the )[\w ]{1,20}, [\w ]{1,20},)/gi, 'not sure which'],
  [/(?<![\w/.:])([a-z]{2,20})\/([a-z]{2,20})\/([a-z]{2,20})(?![\w.:-])/gi, '$1 or $2 or $3'],
  [/\b(?:first|second|third|other|next) (?:guess|theory|option)\b|\b\d\d% (?:it's|it is|chance)/gi, ' maybe '],
  [/\bif (?:it'?s |it is )?not ([^,.;]{1,40}),? then\b/gi, '$1 or'],
  [/\b(?:(?:torn|stuck) between|(?:we're|narrowed it) down to) ([^,.;]{1,60}?) and\b/gi, '$1 or'],
];

const orders =
  'add|bump|create|delete|drop|fix|flip|lower|patch|point|put|raise|remove|restart|revert|roll|rollout|scale|set|switch|uncordon|unset|wait';

/** A remedy follows from the cause, like a symptom: it reports nothing, and an "or" in it is no second guess. */
const remedies: Rewrite[] = [
  // That a remedy worked adds nothing to it, and this "resolved" is not about DNS.
  [
    /(?<!(?:n'?t|not) )\b(?:fixe[sd]|solve[sd]|resolve[sd]|cure[sd]) (?:it|this|that|the (?:issue|problem))\b|\b(?:fixed|solved|resolved) (?:by|after)\b/gi,
    ' so ',
  ],
  [/\b(?:needs?|has|have) to be (?:increased|raised|bumped)\b|\bshould be increased\b/gi, 'too low'],
  [/\b(?:increas|doubl)(?:ed|ing)(?= (?:the|its|our|pod)\b(?! (?:\w{1,10} )?(?:usage|use|consumption)))/gi, 'raise'],
  [new RegExp(`([,.;] (?:just )?(?:${orders}) [^,.;]{1,60}) or `, 'gi'), '$1 so '],
  [new RegExp(`[,.;] (?=(?:just |we (?:need to|should) |need to )?(?:${orders}) )`, 'gi'), ' so '],
  [
    /(^|[,.;] |\b(?:just|to|should|and|so|please|pls|force|rollout) )(?:delete|restart|bounce|kill|recreate)\b(?! -| pods? -| strategy| already| count| loop)/gi,
    '$1mend',
  ],
];

/** Phrases with a gap in them, which the vocabulary cannot hold. */
const gapped: Rewrite[] = [
  [
    /\b(?:slow|(?:takes?|taking|took) [\w ]{1,25}?) to (?:terminate|stop|shut ?down|die|exit|go away)\b/gi,
    'stuck terminating',
  ],
  [
    /\b(?:needs?|takes?|took|requires?|has only|only has) [\w ]{0,20}?(?:\ds|secs?|seconds|mins?|minutes?) to (?:start|boot|come up|warm|load|init)\w*/gi,
    'slow start',
  ],
  [
    /\b(?:pass|receiv|gett?|hear)(?:e?s|e?d|e|ing)?(?=(?: \w{1,12}){0,2} (?:signals?|sigterm)\b(?! ?(?:9|11)))/gi,
    'handle',
  ],
  [/\b(signals?|sigterm) (?:never|cannot|not) (?:reach|arriv|get|mak)\w*/gi, '$1 ignored'],
  [/\bno (cpus?|memory|ram) (?:is )?(?:left|available|free)\b/gi, 'insufficient $1'],
  [/\bsignals?\b[\w ]{0,30} (?:lost|dropped)\b/gi, 'signal ignored'],
  [/\bsomething other than ([\w ]{1,25}?) (?=is |was |keeps |kills |killed )/gi, 'not $1, something else '],
  [/\bnothing (?:checks|verifies|tests) (?:if|whether|that) [\w ,]{1,20}? ready\b/gi, 'no readiness check'],
  [/\bkeeps? (?:the|a) (?:container|pod) (?:up and )?(?:running|alive|up)\b/gi, 'foreground'],
  [/\b(?:infinite|infinity|endless) (?=restart|crash)/gi, ''],
  [/\btoo many \w{1,12} pulls\b/gi, 'too many pulls'],
  [/\b(?:cannot|never) (?:makes? it|gets?) past\b/gi, 'fails in'],
];

const kubernetes: Rewrite[] = [
  // A pod's name stands for its owner: api-7d9f8-x2k, db-0.
  [/\b(?!exit-)([a-z]{2,20})-(?:(?=[a-z]{0,9}\d)[a-z\d]{4,10}(?:-[a-z\d]{3,5})?|[0-2])\b/gi, '$1'],
  [/\bInit:\d\/\d/gi, 'init waiting'],
  [/(?:\bkill)?\s-(?:s )?(?:9(?:s|ing|ed)?|KILL)\b/g, ' sigkill'],
  [/\s(?:-l|--all|--selector)\b/g, ' all'],
  [/(?<=\w )&(?=["',.]| ?$| (?:in|at|on|so|after)\b)/g, 'ampersand'],
  // Why the old pods are gone is the same for every bad release.
  [
    /\b(?:strategy:? )?recreate\b[\w ]{0,40}\bold (?:pods|ones|replicas)\b|\brecreate strategy|\bstrategy(?::| is)? recreate/gi,
    'rollout',
  ],
  // A variable that is absent names no wrong host, whatever it is called.
  [
    /\b[A-Z_]{2,30}_(?:URL|HOST)\b(?= (?:env\w* )?(?:var\w* )?(?:is )?(?:missing|unset|not set))|(?<=[mM]issing (?:the )?)[A-Z_]{2,30}_(?:URL|HOST)\b/g,
    'variable',
  ],
  // The shop runs on Node.js, which is what "node" with no article means beside a container's size.
  [
    /(?<=(?:^|[,.;] |\b(?:for|but|and|so|than|what) ))node(?:\.?js)?\b(?![-']| \d)(?:(?=.{0,80}\d ?mi\b)|(?<=\d ?mi\b.{0,80}))/gi,
    'process',
  ],
  [/\bnode(?:'s)? (?=process|heap|stack)/gi, ''],
  [/\b(?!EAI_)[A-Z]{2,20}(?:_[A-Z]{2,20}){1,4}\b/g, 'variable $&'],
  [/\$PATH\b/g, 'executable'],
  [/(?<![\w/])\/(?:var|tmp|data|mnt)\b/g, 'directory'],
  [/(?<![\w/])\/ready\b/gi, 'ready check'],
  [/(?<![\w/])\/health\b/gi, 'health check'],
  [/(?<![\w/])\/(?:ready|health|live|status|ping)\w*/gi, 'probe path'],
];

const numbers: Rewrite[] = [
  [/\b(?:8\.8\.[48]\.[48]|1\.1\.1\.1)\b/g, 'public dns'],
  [/\b\d{1,3}(?:\.\d{1,3}){3}\b/g, 'ip'],
  [/(?<=\w):v?\d+\.[\w.-]{1,30}|\b(?:v\d+|\d+\.\d+)\.[\w.-]{1,30}/gi, ' version'],
  [/\b\d{2,5} ?(?:cores?|v?cpus?)\b|(?<=\bcpu(?: requests?)?(?:=|: | is | of ))\d{2,5}\b(?! ?[m%])/gi, 'huge cpu'],
  [/\b[1-6]\d ?(?:mi|mib)\b/gi, 'little memory'],
  [/\b\d{1,6} ?(?:mi|mb|mib)\b/gi, 'memory'],
  [/\b\d{1,6}m\b/g, 'cpu'],
  [/\b(?![45]\d\ds)\d{1,4} ?(?:s|secs?|seconds)\b/g, 'seconds'],
  [/(?<=[a-z]:)5432\b/g, ' '],
  // Two different ports in one sentence are a mismatch. PostgreSQL's port has a meaning of its own.
  [/\b(?!5432)([3589]\d{3})\b(?=.{1,120}\b(?!\1)[3589]\d{3}\b)/g, 'wrong port'],
  [/\b(?!5432)(?:[3589]\d{3}|80)\b/g, 'port'],
];

/** Spellings whose shape carries the meaning, rewritten in this order into words that the vocabulary has. */
export const shapes: readonly Rewrite[] = [
  ...clearances,
  ...guesses,
  ...remedies,
  ...english,
  ...gapped,
  ...kubernetes,
  ...numbers,
];
