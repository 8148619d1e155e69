import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { KubedrillError, messageOf } from '../common/errors.ts';
import { packagePath } from '../common/paths.ts';

export const SHOP_DRILLS = packagePath('drills');
export const ANY_APP_DRILLS = packagePath('drills/any-app');

export function drillFiles(folder: string): string[] {
  try {
    // Editors leave dot files behind, and a mounted ConfigMap repeats its files in a dot folder.
    return readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.ya?ml$/i.test(name) && !/(^|[\\/])\./.test(name))
      .sort()
      .map((name) => join(folder, name));
  } catch (error) {
    const advice = 'KUBEDRILL_DRILLS must name a folder of .yaml files.';
    throw new KubedrillError('settings', `Cannot read the drills in ${folder}: ${messageOf(error)}. ${advice}`);
  }
}

export function shopDrillFiles(): string[] {
  return drillFiles(SHOP_DRILLS).filter((file) => dirname(file) !== ANY_APP_DRILLS);
}
