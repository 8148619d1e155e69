import { describe, expect, test } from 'vitest';
import { loadCatalog } from '../../src/catalog/catalog.ts';
import { drawableDrills, readVerified, saveOutcome } from '../../src/catalog/verified.ts';
import { nameOf, sampleTargets } from '../../src/cli/verify-targets.ts';
import { appFindings } from '../../src/sandbox/own-app/app-report.ts';
import { kubedrill } from '../support/program.ts';
import { sampleApp, sampleFolder, WITH_ROOT } from '../support/sample-app.ts';

const NOTHING_VERIFIED = { 'verified.json': '{"format": 1, "pairs": {}}' };
const catalogOf = (edits) => loadCatalog(undefined, [sampleFolder(edits)]).ownApps[0];

describe('what verify learned', () => {
  test('rounds draw every pair at first, and then only those that worked', () => {
    const { app, drills } = catalogOf(NOTHING_VERIFIED);
    const victimsOf = (id, isNamed) => drawableDrills(app, drills, isNamed).find((drill) => drill.id === id)?.victims;
    saveOutcome(app, 'oom-limit/store', { leftOut: 'It did not show.' });
    expect(victimsOf('oom-limit', false)).toEqual(['backend', 'frontend']);

    saveOutcome(app, 'image-tag/store', { page: 'errors' });
    expect(drawableDrills(app, drills, false).map(({ id, victims }) => [id, victims])).toEqual([
      ['image-tag', ['store']],
    ]);
    expect([victimsOf('image-tag', true), victimsOf('oom-limit', true)]).toEqual([['store'], ['backend', 'frontend']]);
  });

  test('each run tries every drill, on pairs that are new, with every victim and topic early', () => {
    const { drills } = catalogOf();
    const first = sampleTargets(drills, {});
    expect(new Set(first.map(({ drill }) => drill)).size).toBe(drills.length);
    expect(first.filter(({ drill }) => drill.id === 'scaled-to-zero')).toHaveLength(3);
    expect(new Set(first.slice(0, 6).map(({ drill }) => drill.topic)).size).toBe(6);
    expect(new Set(first.slice(0, 6).map(({ victim }) => victim)).size).toBeGreaterThanOrEqual(3);

    const verified = Object.fromEntries(first.map((target) => [nameOf(target), { page: 'errors' }]));
    const repeated = sampleTargets(drills, verified).filter((target) => verified[nameOf(target)]);
    expect(repeated.filter(({ drill }) => drill.victims.length > 1).map(({ drill }) => drill.id)).toEqual([
      'scaled-to-zero',
    ]);
  });

  test('the report says only what was seen', () => {
    const app = sampleApp();
    expect(appFindings(app, {})).toEqual([expect.stringMatching(/^backend has no readiness probe/)]);
    const verified = {
      'scaled-to-zero/backend': { page: 'unconfirmed' },
      'scaled-to-zero/frontend': { page: 'errors' },
      'scaled-to-zero/store': { page: 'errors' },
    };
    expect(appFindings(app, verified).slice(1)).toEqual([
      expect.stringMatching(/^No check failed while backend had no pods/),
      expect.stringMatching(/^store has one replica, and its loss was an outage/),
    ]);
  });

  test.for(['{"format": 2, "pairs": {}}', '<<<<<<< HEAD'])('a damaged file is named: %s', (text) => {
    expect(() => readVerified(sampleApp({ 'verified.json': text }))).toThrow(/verified\.json: .* Delete it/);
  });
});

test.for([
  [['setup', '--app', 'guestbook'], WITH_ROOT, /root is needed by frontend\. To allow that, add --allow-root/],
  [['setup', '--app', 'guestbook', '--allow-root'], {}, /No component needs root/],
  [['setup', '--app', 'guestbook', '--allow-egress', 'db.invalid'], {}, /cannot name a host/],
  [['setup', '--allow-root'], {}, /for a team's own app/],
  [['verify', '--app', 'guestbook', 'image-tag/mail'], {}, /image-tag can break: backend, frontend, store/],
  [['play', '--app', 'gestbook'], {}, /No app is called "gestbook".* Did you mean/],
  [['list', '--app', 'billing'], {}, /The apps are: shop, guestbook\. Name its folder in KUBEDRILL_APPS/],
])('%j is a usage error, before any cluster is needed', async ([args, edits, message]) => {
  const { code, stderr } = await kubedrill(args, { env: { KUBEDRILL_APPS: sampleFolder(edits) } });
  expect(stderr).toMatch(message);
  expect(code).toBe(2);
});

test('a folder that is no app is named', async () => {
  const { code, stderr } = await kubedrill(['list'], {
    env: { KUBEDRILL_APPS: `${sampleFolder()}, my apps/billing/` },
  });
  expect(stderr).toContain("my apps/billing is not an app's folder");
  expect(code).toBe(2);
});
