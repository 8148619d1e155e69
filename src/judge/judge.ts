import type { App } from '../app/app.ts';
import type { Cause, Reading } from './cause.ts';
import { createExactNameReader } from './exact-names.ts';
import { createLexicon, wordingsOf } from './lexicon.ts';
import { createOwnAppJudge } from './own-app-judge.ts';
import type { PrintedOutput } from './printed-output.ts';
import { createReader } from './reader.ts';

export type { Cause, Reading };

/** `printed` is what the round has shown the players, so it tells the judge nothing that they do not know. */
export type Judge = (text: string, printed?: PrintedOutput) => Reading;

/** Reads diagnoses against a list of causes. It is never told the running drill, so its questions reveal nothing. */
export function createJudge(app: App, causes: readonly Cause[]): Judge {
  const readName = createExactNameReader(app, causes);
  if (!app.isBuiltIn) {
    const judge = createOwnAppJudge(app, causes);
    return (text, printed) => readName(text) ?? judge(text, printed);
  }
  // The vocabulary and the model were made with the built-in app's names in them, so those need no stand-ins.
  const read = createReader(app, causes, createLexicon(app, wordingsOf(causes)));
  return (text, printed) => {
    const named = readName(text);
    if (named?.victim) return named;
    const { ranked: _, ...reading } = read(text, { printed, named });
    return reading;
  };
}
