import { writeFileSync } from 'node:fs';
import { packagePath } from '../../src/common/paths.ts';
import { modelFile } from '../../src/judge/model.ts';
import { formatModel } from '../../src/judge/model-file.ts';
import { digestOf, readLessons } from './lessons.ts';
import { fitModel } from './regression.ts';

const lessons = readLessons();
const comment = `Written by "npm run train" from ${lessons.length} sentences with the digest ${digestOf(lessons)}.`;
writeFileSync(packagePath(modelFile), formatModel(fitModel(lessons), comment));
