import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { aim, type Component, type Drill, type Scenario } from '../catalog/drill.ts';
import type { Recording, Sources } from '../cluster/recording.ts';
import { packagePath } from '../paths.ts';
import { readManifests } from './manifests.ts';

const NAMES: Record<keyof Sources, string> = {
  code: "the shop's code",
  manifests: "the shop's manifests",
  inject: "the drill's inject lines",
};

/** The bundler names a shared file after the path of node_modules, which differs between checkouts of the same code. */
const CHUNK_NAME = /lib-[A-Z\d]{8}/g;

const hashOf = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);

function shopCode(): string[] {
  const folder = packagePath('dist/shop');
  return readdirSync(folder)
    .map((name) => `${name}\n${readFileSync(`${folder}/${name}`, 'utf8')}`.replace(CHUNK_NAME, 'lib'))
    .sort();
}

/** What a recording of this scenario is made from today. Comments and layout in the YAML files do not count. */
export function sourcesOf({ inject }: Scenario): Sources {
  return {
    code: hashOf(shopCode()),
    manifests: hashOf(readManifests('shop').map(({ object }) => object)),
    inject: hashOf(inject),
  };
}

/** Why a recording is out of date, and how to make it again. Undefined when it is up to date. */
export function whyOutdated(recording: Recording, drill: Drill, victim: Component | undefined): string | undefined {
  const { sources, namespace } = recording;
  const today = sourcesOf(aim(drill, victim, namespace));
  const changed = (Object.keys(NAMES) as (keyof Sources)[]).filter((part) => sources?.[part] !== today[part]);
  if (changed.length === 0) return undefined;
  const name = [drill.id, victim].filter(Boolean).join('/');
  const reason = sources
    ? `is older than ${changed.map((part) => NAMES[part]).join(' and ')}`
    : 'does not say what it was made from';
  const command = drill.needs.includes('rec')
    ? 'npm run record:dangerous'
    : `npm start -- verify --record --context test ${name}`;
  return `The recording of ${name} ${reason}. Record it again on the test cluster: ${command}`;
}
