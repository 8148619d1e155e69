import type { App } from '../app/app.ts';
import type { Cause } from './cause.ts';
import { createJudge, type Judge } from './judge.ts';

/** `verify` asks about many drills of one list, and a judge takes a moment to build. */
const judges = new WeakMap<readonly Cause[], Judge>();

/** Warnings about the wordings of `cause` that the judge cannot tell from another cause's, and the other way round. */
export function wordingCollisions(app: App, causes: readonly Cause[], cause: Pick<Cause, 'id'>): string[] {
  const judge = judges.get(causes) ?? createJudge(app, causes);
  judges.set(causes, judge);
  return causes.flatMap(({ id, says }) =>
    says.flatMap((wording) => {
      const read = judge(wording).causes;
      const others = read.filter((other) => other !== id);
      if (id !== cause.id)
        return read[0] === cause.id ? `A wording of ${id} is read as ${cause.id}: "${wording}".` : [];
      if (others.length === 0) return [];
      const outcome = read.length === 1 ? 'is read as' : 'gets a question, because it also fits';
      return `The wording "${wording}" ${outcome} ${others.join(', ')}. Say what sets this cause apart.`;
    }),
  );
}
