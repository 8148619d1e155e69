import type { Catalog } from '../../../src/catalog/catalog.ts';
import { createJudge } from '../../../src/judge/judge.ts';
import { blameTricks } from './blame.ts';
import { pasteTricks } from './paste.ts';
import { tellTricks } from './tells.ts';
import type { Trick } from './trick.ts';

export function allTricks({ app, drills }: Catalog): Trick[] {
  return [...blameTricks, ...tellTricks, ...pasteTricks({ drills, judge: createJudge(app, drills) })];
}
