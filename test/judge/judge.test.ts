import { describe, expect, it } from 'vitest';
import { createJudge } from '../../src/judge/judge.ts';
import { shop } from '../support/shop.ts';
import { causes } from './causes.ts';

const judge = createJudge(shop, causes);

describe('a diagnosis', () => {
  it.each([
    ['synonyms', 'the RAM cap is tiny', 'tight-memory'],
    ['slang', 'svc selector is out of whack', 'selector'],
    ['typos', 'memroy laek', 'leak'],
    ['a field name', 'readinessProbe.httpGet.path is incorrect', 'probe-path'],
    ['a pasted error', 'Failed to pull image "shop/api:9.9": not found', 'no-such-tag'],
    ['markup and accents', '*mémory* `leak` :fire:', 'leak'],
    ['politeness', "I think it's probably a memory leak", 'leak'],
    ['a question mark', 'bad image tag?', 'no-such-tag'],
    ['its symptoms', 'pods restart and web gives 502s because the heap keeps growing, so orders fail', 'leak'],
    ['two names for it', 'the tag is misspelled or was never pushed', 'no-such-tag'],
    ['a remedy', 'fix the service selector', 'selector'],
    ['a choice of remedies', 'the cache is unbounded, fix it or add an autoscaler', 'leak'],
    ['what was cleared first', 'checked the selector and the probe, all fine. the tag is wrong', 'no-such-tag'],
  ])('is read through %s', (_, text, id) => {
    expect(judge(text).causes).toEqual([id]);
  });

  it.each([
    ['SSL cert is out of date', 'expired-cert'],
    ['nobody renewed the cert on web', 'expired-cert'],
    ['horizontal pod autoscaler is maxed out', 'hpa-ceiling'],
    ['the worker chokes on a corrupted message and retries it endlessly', 'poison-order'],
    ['poison pill in the queue', 'poison-order'],
  ])("is read for a team's own drill: %s", (text, id) => {
    expect(judge(text).causes).toEqual([id]);
  });
});

describe('a term in backticks', () => {
  const withTerms = createJudge(shop, [
    ...causes,
    {
      id: 'flag',
      title: 'A flag is on',
      victims: ['web'],
      says: ['`NEW_CART` was switched on', 'it calls `cart-api.v2`'],
    },
  ]);

  it.each(['NEW_CART=1 is set', 'new_cart is on', 'cart-api.v2 is being called'])('names its cause: %s', (text) => {
    expect(withTerms(text)).toEqual({ causes: ['flag'], victim: null });
  });

  it('can be ruled out', () => {
    expect(withTerms('not NEW_CART, the tag is wrong').causes).toEqual(['no-such-tag']);
  });

  it('is matched whole and literally', () => {
    for (const text of ['RENEW_CARTS', 'cart-apixv2']) expect(withTerms(text).causes).not.toEqual(['flag']);
  });
});

describe('negation', () => {
  it.each([
    ['not memory, something sent it a SIGKILL', 'shot'],
    ["not a leak it's the memory limit that is too small", 'tight-memory'],
    ['the memory limit is fine, the heap just grows', 'leak'],
    ['not a wrong tag, the selector is off by one', 'selector'],
    ['the tag and the password are both ok, the heap just grows', 'leak'],
    ['no leak, the memory limit is too low', 'tight-memory'],
    ['the readiness path rather than the service selector is wrong', 'probe-path'],
    ['the password is right but the database has zero replicas', 'db-off'],
  ])('sets a cause aside: %s', (text, id) => {
    expect(judge(text).causes).toEqual([id]);
  });

  it.each([
    ["the tag doesn't exist", 'no-such-tag'],
    ['the service does not match the pod labels', 'selector'],
    ["postgres isn't running", 'db-off'],
    ["it can't log in to the database", 'old-password'],
  ])('is the cause: %s', (text, id) => {
    expect(judge(text).causes).toEqual([id]);
  });

  it.each(['not a memory leak', "I don't think it's the image tag", 'the selector is fine', 'this is no false alarm'])(
    'alone is no diagnosis: %s',
    (text) => {
      expect(judge(text).causes).not.toHaveLength(1);
    },
  );
});

describe('no single reading comes of', () => {
  it.each([
    "it's crashlooping",
    'pods are pending',
    '502s',
    'ImagePullBackOff',
    'the image cannot be pulled',
    'readiness probe failed',
    'OOMKilled',
    'the api is down',
  ])('the symptom "%s"', (text) => {
    expect(judge(text).causes).not.toHaveLength(1);
  });

  it.each([
    'either dns or memory or the probe',
    'bad tag or a taint',
    'maybe a leak, maybe the password',
    'tag memory probe selector password quota dns',
    'wrong tag, wrong password, memory leak',
    'probably the selector, possibly the password',
    'wrong password or the db is down',
    "can't decide: memory leak, low limit",
  ])('the guesses "%s"', (text) => {
    expect(judge(text).causes).not.toHaveLength(1);
  });
});

describe('a question', () => {
  it('offers the look-alikes', () => {
    expect(judge('OOMKilled').causes).toEqual(expect.arrayContaining(['tight-memory', 'leak']));
  });

  it('offers every guess', () => {
    expect(judge('memory leak or expired cert').causes).toEqual(expect.arrayContaining(['leak', 'expired-cert']));
  });

  it('offers five at most', () => {
    expect(judge(causes.map(({ title }) => title).join(' or ')).causes).toHaveLength(5);
  });
});

describe.each(causes)('$id', ({ id, title }) => {
  it('is read from its id or title', () => {
    for (const text of [id, title, ` ${title.toUpperCase()}. `]) expect(judge(text).causes).toEqual([id]);
  });

  it('is read with a component beside it', () => {
    for (const text of [`${id} worker`, `worker: ${title}`, `${title} on the worker`]) {
      expect(judge(text)).toEqual({ causes: [id], victim: 'worker' });
    }
  });
});

describe('the blamed component', () => {
  it.each([
    ['frontend has the wrong image tag', 'web'],
    ['api-7d9f8-x2k leaks memory', 'api'],
    ['db-0 was scaled down', 'db'],
    ['web gives 502s because the api service selects nothing', 'api'],
    ["api can't connect, db was scaled to 0", 'db'],
    ['api is fine, web has a bad tag', 'web'],
    ['the web pods are healthy but the selector is wrong', 'web'],
    ['the api has the wrong db password', 'api'],
    ['the worker has a memory leak', 'worker'],
  ])('of "%s" is %s', (text, victim) => {
    expect(judge(text).victim).toBe(victim);
  });

  it.each([
    ['none is named', 'wrong image tag'],
    ['it is part of the cause', 'wrong db password'],
    ['it only passes the errors on', 'web gives 502s because the service selects nothing'],
    ['it is only the far end of a call', 'memory leaks on each read from the db'],
    ['two are blamed alike', 'api has a wrong tag, web has a wrong tag'],
    ['two share the blame', 'web and api have the wrong image tag'],
    ['the name means something else', 'the API server says that the tag is wrong on the worker node'],
    ['the name is an everyday word', 'traffic stops because the selector is wrong'],
    ['the cause strikes no component', 'false alarm, the api had no errors'],
  ])('is unknown when %s', (_, text) => {
    expect(judge(text).victim).toBeNull();
  });

  it.each([
    ['web', 'web'],
    ['the API', 'api'],
    ['worker', 'worker'],
    ['db', 'db'],
    ['postgres', 'db'],
    ["it's the database", 'db'],
    ['report', 'report'],
    ['cronjob', 'report'],
    ['traffic', 'traffic'],
  ])('is all that is read from "%s"', (text, victim) => {
    expect(judge(text)).toEqual({ causes: [], victim });
  });
});

describe('odd input', () => {
  it.each(['', ' \n', '???', '🔥🔥', '__proto__ constructor', '\u0000\ud800', 'ﷺ'.repeat(5000), 'a'.repeat(5_000_000)])(
    'is no diagnosis (%#)',
    (text) => {
      expect(judge(text)).toMatchObject({ causes: [], victim: null });
    },
  );

  it('is read only as far as a diagnosis can run', () => {
    const padding = ' '.repeat(100_000);
    expect(judge(`memory leak${padding}`).causes).toEqual(['leak']);
    expect(judge(`${padding}memory leak`).causes).toEqual([]);
  });

  it('is no diagnosis without causes', () => {
    expect(createJudge(shop, [])('memory leak').causes).toEqual([]);
  });
});
