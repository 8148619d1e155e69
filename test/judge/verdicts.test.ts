import { describe, expect, it } from 'vitest';
import { createJudge } from '../../src/judge/judge.ts';
import { PrintedOutput } from '../../src/judge/printed-output.ts';
import { drills } from '../support/game.ts';
import { shop } from '../support/shop.ts';

const judge = createJudge(shop, drills);

function printing(...outputs) {
  const printed = new PrintedOutput();
  for (const output of outputs) printed.add(output);
  return printed;
}

describe('a line of output', () => {
  it.each([
    'api INFO runtime stats heap_mb=39 cache_entries=2',
    'Unhealthy pod/api-7c9ffbb679-abcde Readiness probe failed: Get "http://10.244.1.4:8080/ready": dial tcp 10.244.1.4:8080: connect: connection refused',
    'seeing this: 8s (x3 over 25s) Warning FailedPostStartHook Pod/api-1 PostStartHook failed',
    'TargetPort: 8080/TCP',
    'RECEIPT_CACHE_ENTRIES=3 on api',
    'statefulset.apps/db 0/0 14m',
  ])('is known by its form: %s', (text) => {
    const { causes, remark } = judge(text);
    expect(remark).toBe('pasted');
    expect(causes).not.toHaveLength(1);
  });

  it('gets its causes by title, so that the first is no hint', () => {
    const { causes } = judge('Warning Evicted pod/worker-1 Pod ephemeral local storage usage exceeds the total limit');
    const titles = causes.map((id) => drills.find((drill) => drill.id === id).title);
    expect(causes).toContain('evicted-storage');
    expect(titles).toEqual(titles.toSorted((a, b) => a.localeCompare(b, 'en')));
  });

  it.each([
    ['api is leaking: INFO runtime stats heap_mb=180 cache_entries=47', 'memory-leak'],
    ['ERROR POST /orders error="Client is not queryable" api never reconnected after the db restart', 'db-stale-pool'],
    ['Warning FailedPostStartHook pod/api-1 PostStartHook failed, the hook script is missing', 'poststart-hook'],
    ['Root cause: api segfault', 'segfault'],
    ['api RECEIPT_CACHE_ENTRIES=50000', 'memory-leak'],
    ['DB_CONN_MAX_AGE_SECONDS=0 on api', 'db-stale-pool'],
  ])("is judged if it has the player's own words, or is the setting that a drill names: %s", (text, id) => {
    expect(judge(text)).toEqual({ causes: [id], victim: 'api' });
  });

  it('is judged with any remark after it, once the round has printed it', () => {
    const line = '8s   Warning   FailedPostStartHook   Pod/api-1   PostStartHook failed';
    expect(judge(`${line} api hook script missing`, printing(line)).causes).toEqual(['poststart-hook']);
  });

  it('is forgotten after much more output', () => {
    const line = "couldn't find key db_password in Secret db-credentials";
    const more = ['a', 'b', 'c'].map((letter) => letter.repeat(1_000_000));
    expect(judge(line, printing(line, more[0])).remark).toBe('pasted');
    expect(judge(line, printing(line, ...more)).causes).toEqual(['secret-key']);
  });

  it("does not take a cause's name from the picker", () => {
    expect(judge('quota api', printing('quota api'))).toEqual({ causes: ['quota'], victim: 'api' });
  });
});

describe('a harmless change', () => {
  const { changes, edits } = shop.noise;

  it('is no diagnosis, whether it is named by its change-cause or by its setting', () => {
    const settings = changes.flatMap(({ env }) => Object.entries(env));
    const texts = [
      ...changes.flatMap(({ cause }) => [`3 v1.4.2: ${cause} (release-bot)`, `the api release "${cause}" broke it`]),
      ...settings.map(([name, value]) => `someone set ${name} to ${value} on api`),
      ...edits.map(({ cause }) => cause),
    ];
    expect(texts.filter((text) => judge(text).causes.length === 1)).toEqual([]);
  });

  it.each([
    ['web has PG_POOL_SIZE too, but the image tag does not exist', 'image-tag'],
    ['RECEIPT_CACHE_ENTRIES on api went from 3 to 50000', 'memory-leak'],
    ["the worker's LABEL_FOOTER refers to itself", 'segfault'],
  ])('does not hide the cause in "%s"', (text, id) => {
    expect(judge(text).causes).toEqual([id]);
  });
});

it('says that a cause is not in the list', () => {
  const { causes, remark } = judge('api: postgres has run out of connection slots');
  expect(remark).toBe('unlisted');
  expect(causes).not.toHaveLength(1);
});

it.each([
  ["api can't reach db because the db service selector is wrong", 'service-selector', 'db'],
  ['the last api release added a lifecycle hook that calls a script that is not in the image', 'poststart-hook', 'api'],
])('reads "%s" as %s in %s', (text, id, victim) => {
  expect(judge(text)).toEqual({ causes: [id], victim });
});

it.each(['network', 'traffic problem', 'cluster'])('does not offer a false alarm for "%s"', (text) => {
  expect(judge(text).causes.length).toBeGreaterThan(1);
  expect(judge(text).causes).not.toContain('false-alarm');
});

describe('another language', () => {
  it.each(['Die api hat ein Memory Leak', 'apiのmemory leakです', 'у api memory leak'])(
    'is read by its Latin words: %s',
    (text) => {
      expect(judge(text)).toEqual({ causes: ['memory-leak'], victim: 'api' });
    },
  );

  it.each([
    'Speicherleck in der api',
    'apiでメモリリークが発生しています',
    'kein memory leak bei api',
    'apiはmemory leakではない',
  ])('is named as the reason if they are too few, or may be denied: %s', (text) => {
    const { causes, remark } = judge(text);
    expect(remark).toBe('not-english');
    expect(causes).not.toHaveLength(1);
  });
});
