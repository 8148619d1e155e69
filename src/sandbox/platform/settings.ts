import type { KubeObject } from '../../cluster/objects.ts';
import { KubedrillError } from '../../common/errors.ts';
import { type ImageMap, shortName } from './images.ts';

/** What an admin says about the cluster, because kubedrill cannot find it out. */
export interface PlatformSettings {
  images?: ImageMap;
  pullSecrets?: string[];
  priorityClass?: string;
  runAsUser?: number;
}

/** The same, as it is typed. */
export interface PlatformSettingsText {
  images: string[];
  pullSecrets: string[];
  priorityClass: string | undefined;
  runAsUser: string | undefined;
}

const ANNOTATIONS: Record<keyof PlatformSettings, string> = {
  images: 'kubedrill.io/images',
  pullSecrets: 'kubedrill.io/pull-secrets',
  priorityClass: 'kubedrill.io/priority-class',
  runAsUser: 'kubedrill.io/run-as-user',
};

const IMAGE = /^([\w.-]+(:\d+)?\/)?[a-z0-9][a-z0-9._/-]*(?<!\/)(:\w[\w.-]*)?(@sha\d+:[a-f0-9]{64,})?$/;
const OBJECT_NAME = /^[a-z0-9]([a-z0-9.-]{0,251}[a-z0-9])?$/;

function refuse(setting: string, value: string, expected: string): never {
  throw new KubedrillError('settings', `${setting} holds "${value}". It takes ${expected}.`);
}

function parseImages(entries: string[]): ImageMap {
  const example = 'node:22-alpine=registry.example/node:22-alpine';
  const images = entries.map((entry): ImageMap[number] => {
    const [from = '', to = '', ...extra] = entry.split('=');
    if (IMAGE.test(from) && IMAGE.test(to) && extra.length === 0) return [shortName(from), to];
    return refuse('KUBEDRILL_IMAGES', entry, `pairs of image names with no spaces, such as ${example}`);
  });
  const repeated = images.find(([from, to]) => images.some((other) => other[0] === from && other[1] !== to));
  if (repeated) refuse('KUBEDRILL_IMAGES', repeated[0], 'each image once, and this one has two replacements');
  return images.sort();
}

function parseName(setting: string, name: string, expected: string): string {
  return OBJECT_NAME.test(name) ? name : refuse(setting, name, expected);
}

function parseUserId(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) < 2 ** 31) return Number(text);
  return refuse('KUBEDRILL_RUN_AS_USER', text, 'a user id above 0, such as 10001');
}

/** Has only the settings that are given. */
export function parsePlatformSettings(text: PlatformSettingsText): PlatformSettings {
  const { images, pullSecrets, priorityClass, runAsUser } = text;
  const secrets = pullSecrets.map((name) =>
    parseName('KUBEDRILL_PULL_SECRETS', name, 'names of Secrets in the sandbox'),
  );
  return {
    ...(images.length > 0 && { images: parseImages(images) }),
    ...(secrets.length > 0 && { pullSecrets: secrets }),
    ...(priorityClass && {
      priorityClass: parseName('KUBEDRILL_PRIORITY_CLASS', priorityClass, 'the name of a PriorityClass'),
    }),
    ...(runAsUser && { runAsUser: parseUserId(runAsUser) }),
  };
}

/** `setup` keeps the settings on the Namespace, so that a `cleanup` on another machine installs the same app. */
export function settingsAsAnnotations(settings: PlatformSettings): Record<string, string> {
  const values = { ...settings, images: settings.images?.map((pair) => pair.join('=')) };
  return Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) =>
      value === undefined ? [] : [[ANNOTATIONS[name as keyof PlatformSettings], String(value)]],
    ),
  );
}

/** Each setting that is given wins over the one that the Namespace keeps. */
export function settingsFor({ metadata }: KubeObject, given: PlatformSettings = {}): PlatformSettings {
  const kept = (name: keyof PlatformSettings): string | undefined => metadata.annotations?.[ANNOTATIONS[name]];
  const list = (name: keyof PlatformSettings): string[] => kept(name)?.match(/[^\s,]+/g) ?? [];
  const { images, pullSecrets, priorityClass, runAsUser } = {
    ...parsePlatformSettings({
      images: list('images'),
      pullSecrets: list('pullSecrets'),
      priorityClass: kept('priorityClass'),
      runAsUser: kept('runAsUser'),
    }),
    ...given,
  };
  // In one order, since the app's version is a digest of them.
  return { images, pullSecrets, priorityClass, runAsUser };
}
