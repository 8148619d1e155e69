import { expect, test } from 'vitest';
import { parseGraphQuery } from '../../src/commands/graph.ts';
import { createJudge } from '../../src/judge/judge.ts';
import { ownAppOf } from '../support/own-apps.ts';

/** Helm puts the release's name before every workload, and the front end's Service has only that name. */
const { app, causes } = ownAppOf('parcels', {
  'prod-eu-edge': { service: 'prod-eu', calls: ['prod-eu-tracker'], container: 'nginx' },
  'prod-eu-tracker': { calls: ['prod-eu-postgresql'], container: 'app' },
  'prod-eu-postgresql': { kind: 'StatefulSet', image: 'postgres:17-alpine', container: 'main' },
});
const judge = createJudge(app, causes);

test.for([
  ['tracker has a memory limit that is too low', 'oom-limit', 'prod-eu-tracker'],
  ['edge readiness probe path is wrong', 'readiness-path', 'prod-eu-edge'],
  ['postgres was scaled to 0', 'scaled-to-zero', 'prod-eu-postgresql'],
  ['the database is scaled to zero', 'scaled-to-zero', 'prod-eu-postgresql'],
  ['in prod-eu the tracker has too low a memory limit', 'oom-limit', 'prod-eu-tracker'],
  [
    'the tracker in prod-eu cannot be scheduled because the last release added a hard pod anti-affinity that no node satisfies',
    'anti-affinity',
    'prod-eu-tracker',
  ],
  ['parcels tracker has an image tag that does not exist', 'image-tag', 'prod-eu-tracker'],
  ['the prod-eu service has a selector that matches no pod', 'service-selector', 'prod-eu-edge'],
  ['service prod-eu has a wrong targetPort', 'service-port', 'prod-eu-edge'],
])('%s', ([text, cause, victim]) => {
  expect(judge(text)).toMatchObject({ causes: [cause], victim });
});

test('a graph takes the short name too', () => {
  expect(parseGraphQuery('memory tracker', app)).toEqual({ panel: 'memory', component: 'prod-eu-tracker' });
});
