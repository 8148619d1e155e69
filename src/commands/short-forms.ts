/** The slash commands that run kubectl, and the words that each puts in front. */
export const SHORT_FORMS = new Map([
  ['kubectl', { verb: '', example: 'rollout history deploy/{example.server}' }],
  ['kget', { verb: 'get', example: 'pods -o wide' }],
  ['kdescribe', { verb: 'describe', example: 'pod NAME' }],
  ['klogs', { verb: 'logs', example: 'deploy/{example.server} --tail=20' }],
  ['kevents', { verb: 'events', example: '--types=Warning' }],
  ['kendpoints', { verb: 'get endpoints', example: '{example.server}' }],
  ['ktop', { verb: 'top', example: 'pods' }],
  ['kexec', { verb: 'exec', example: 'deploy/{example.client} -- nslookup {example.server}' }],
]);
