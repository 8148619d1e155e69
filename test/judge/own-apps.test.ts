import { describe, expect, it } from 'vitest';
import { readLabelledSentences } from '../../scripts/judge/labelled-sentences.ts';
import { suspectsIn } from '../../src/app/app.ts';
import { wordingCollisions } from '../../src/judge/collisions.ts';
import { createJudge } from '../../src/judge/judge.ts';
import { ownAppOf } from '../support/own-apps.ts';
import { measure } from './measure.ts';
import { CASTS, renamed } from './renamed.ts';

const read = (file) => readLabelledSentences(new URL(file, import.meta.url));
const apps = Object.keys(CASTS).map((name) => {
  const { app, causes } = ownAppOf(name);
  return { name, app, causes, judge: createJudge(app, causes) };
});
const [voting, boutique, ledger] = apps;

describe.each(apps)('on $name', ({ name, app, causes, judge }) => {
  it.each([
    [`own-apps/${name}.tsv`, { right: 95, victimRight: 78, misread: 0 }],
    ['unseen.tsv', { right: 96, victimRight: 95, misread: 1 }],
    ['unseen-tangled.tsv', { right: 97, victimRight: 68, misread: 0 }],
  ])('reads %s, and never blames a wrong component', (file, gates) => {
    const samples = file.includes(name) ? read(file) : renamed(read(file), CASTS[name], causes);
    const figures = measure(judge, samples);
    expect(figures.right).toBeGreaterThanOrEqual(gates.right);
    expect(figures.offered).toBeGreaterThanOrEqual(99);
    expect(figures.misread).toBeLessThanOrEqual(gates.misread);
    expect(figures.vagueAccepted || 0).toBe(0);
    expect(figures.victimRight).toBeGreaterThanOrEqual(gates.victimRight);
    expect(figures.victimMisread).toBe(0);
  });

  it("takes every choice of a picker, and a component's name alone", () => {
    for (const victim of suspectsIn(app)) {
      expect(judge(victim)).toMatchObject({ causes: [], victim });
      for (const { id } of causes) expect(judge(`${id} ${victim}`)).toEqual({ causes: [id], victim });
    }
  });

  it('reads no wording of a cause as another cause or component, whichever component is named with it', () => {
    const misread = causes
      .filter(({ victims }) => victims.length > 0)
      .flatMap(({ id, says }, at) =>
        suspectsIn(app).flatMap((named, place) => {
          const text = `${named}: ${says[(at + place) % says.length]}`;
          const reading = judge(text);
          const isWrong =
            reading.causes.length === 1 && (reading.causes[0] !== id || ![named, null].includes(reading.victim));
          return isWrong ? `${text} -> ${JSON.stringify(reading)}` : [];
        }),
      );
    expect(misread).toEqual([]);
  });
});

it('knows the shipped causes that cannot be played, and nothing of the shop', () => {
  const { causes, judge } = boutique;
  expect(judge('adservice leaks memory')).toEqual({ causes: ['memory-leak'], victim: 'adservice' });
  for (const shopName of ['web', 'api', 'db', 'worker'])
    expect(judge(`${shopName} has a wrong image tag`).victim).toBeNull();
  const words = causes.flatMap(({ id, title, says }) => [id, title, ...says]);
  expect(words.filter((each) => /\b(shop|checkout|orders?|web|api|db|postgres|worker)\b/.test(each))).toEqual([]);
});

it('asks when words may name two components', () => {
  const { app, causes } = ownAppOf('carts', { cart: {}, 'cart-service': {} });
  const judge = createJudge(app, causes);
  const blamed = (name) => judge(`${name} has a wrong image tag`).victim;
  expect(['cart', 'cart-service', 'cart service'].map(blamed)).toEqual(['cart', 'cart-service', null]);
});

it('does not take a Service for the harmless edit of that Service', () => {
  expect(ledger.judge('the www service selects the wrong label')).toEqual({
    causes: ['service-selector'],
    victim: 'edge-proxy',
  });
});

it("warns of a wording that is another cause's, and not of one that stands apart", () => {
  const own = (says) => ({ id: 'ballot-box', title: 'Ballot box is sealed', victims: ['vote'], says });
  const warnings = (cause) => wordingCollisions(voting.app, [...voting.causes, cause], cause);
  expect(warnings(own(['the `SEALED_AT` date has passed']))).toEqual([]);
  expect(warnings(own(['wrong image tag'])).join()).toMatch(/"wrong image tag".*image-tag/);
});
