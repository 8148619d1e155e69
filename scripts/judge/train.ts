import { writeFileSync } from 'node:fs';
import { packagePath } from '../../src/common/paths.ts';
import { modelFile } from '../../src/judge/model.ts';
import { formatModel } from '../../src/judge/model-file.ts';
import { fitModel } from './regression.ts';
import { digestOf, readTrainingSet } from './training-set.ts';

const examples = readTrainingSet();
const comment = `Written by "npm run train" from ${examples.length} sentences with the digest ${digestOf(examples)}.`;
writeFileSync(packagePath(modelFile), formatModel(fitModel(examples), comment));
