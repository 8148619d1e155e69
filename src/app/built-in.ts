import { packagePath } from '../common/paths.ts';

/** The folder of the app that ships with kubedrill. */
export const BUILT_IN_APP = packagePath('manifests/shop');

export const BUILT_IN_NAME = 'shop';
