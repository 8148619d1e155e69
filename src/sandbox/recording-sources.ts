import type { App } from '../app/app.ts';
import { type Drill, type Scenario, toScenario } from '../catalog/drill.ts';
import type { Recording, Sources } from '../cluster/recording-file.ts';
import { digest } from './digest.ts';
import { appManifests, codeOf } from './manifests.ts';

const NAMES: Record<keyof Sources, string> = {
  code: 'code',
  manifests: 'manifests',
  inject: 'inject lines',
};

/** The bundler names a shared file after the path of node_modules, which differs between checkouts of the same code. */
const CHUNK_NAME = /lib-[A-Z\d]{8}/g;

function portableCode(app: App): string[] {
  return Object.entries(codeOf(app))
    .map(([name, text]) => `${name}\n${text}`.replace(CHUNK_NAME, 'lib'))
    .sort();
}

/** What a recording of this scenario is made from today. Comments and layout in the YAML files do not count. */
export function sourcesOf({ app, inject }: Scenario): Sources {
  return {
    code: digest(portableCode(app)),
    manifests: digest(appManifests(app).written.map(({ object }) => object)),
    inject: digest(inject),
  };
}

/** Why a recording is out of date, and how to make it again. Undefined when it is up to date. */
export function whyOutdated(recording: Recording, drill: Drill, victim: string | undefined): string | undefined {
  const { sources, namespace } = recording;
  const today = sourcesOf(toScenario(drill, victim, namespace));
  const changed = (Object.keys(NAMES) as (keyof Sources)[]).filter((part) => sources?.[part] !== today[part]);
  if (changed.length === 0) return undefined;
  const name = [drill.id, victim].filter(Boolean).join('/');
  const reason = sources
    ? `is older than ${changed.map((part) => `${part === 'inject' ? 'the drill' : drill.app.title}'s ${NAMES[part]}`).join(' and ')}`
    : 'does not say what it was made from';
  const command = drill.needs.includes('rec')
    ? 'npm run record:dangerous'
    : `npm start -- verify --record --context test ${name}`;
  return `The recording of ${name} ${reason}. Record it again on the test cluster: ${command}`;
}
