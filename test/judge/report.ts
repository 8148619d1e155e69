// Prints the judge's figures over the corpora named: node test/judge/report.ts FILE...

import { pathToFileURL } from 'node:url';
import { readLabelledSentences } from '../../scripts/judge/labelled-sentences.ts';
import { loadCatalog } from '../../src/catalog/catalog.ts';
import { createJudge } from '../../src/judge/judge.ts';
import { shop } from '../support/shop.ts';
import { measure } from './measure.ts';

const judge = createJudge(shop, loadCatalog().drills);
const samples = process.argv.slice(2).flatMap((file) => readLabelledSentences(pathToFileURL(file)));
for (const [name, percentage] of Object.entries(measure(judge, samples))) {
  console.log(`${name}: ${percentage.toFixed(1)}%`);
}
