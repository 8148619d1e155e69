/** The slash commands that run kubectl, and the words that each puts in front. */
export const SHORT_FORMS = new Map([
  ['kubectl', { verb: '', example: 'rollout history {example.workload}' }],
  ['kget', { verb: 'get', example: 'pods -o wide' }],
  ['kdescribe', { verb: 'describe', example: 'pod NAME' }],
  ['klogs', { verb: 'logs', example: '{example.workload} --tail=20' }],
  ['kevents', { verb: 'events', example: '--types=Warning' }],
  ['kendpoints', { verb: 'get endpoints', example: '{example.service}' }],
  ['ktop', { verb: 'top', example: 'pods' }],
  ['kexec', { verb: 'exec', example: '{example.clientWorkload} -- nslookup {example.service}' }],
]);
