import { BUILT_IN_APP } from '../../src/app/built-in.ts';
import { readApp } from '../../src/app/read-app.ts';

export const shop = readApp(BUILT_IN_APP);
