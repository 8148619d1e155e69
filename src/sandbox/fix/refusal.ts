import type { KubeObject } from '../../cluster/objects.ts';
import { KubedrillError } from '../../common/errors.ts';
import type { Allowance } from './allow-list.ts';
import { isSettingName } from './app-settings.ts';
import { referenceTo } from './baseline.ts';
import { type FieldChange, valuesIn } from './field-change.ts';

/** Why a write is refused, and which commands are accepted instead. */
export interface Refusal {
  reason: string;
  /** It depends only on what the player typed, so it reads the same for a healthy object and a broken one. */
  instead?: string | undefined;
  /** A whole sentence, because its command does something else than the player asked for. */
  wayBack?: string | undefined;
  /** These show what is healthy, so they wait for the diagnosis. */
  afterDiagnosis?: string[];
}

const GO_BACK = 'may only go back to a value that it had before';

function typedName({ kind, metadata }: KubeObject): string {
  return `${kind.toLowerCase()}/${metadata.name}`;
}

/** A way to take back whatever was done to this part of any object of its kind. */
function wayBack({ after, path }: FieldChange): string | undefined {
  if (after.kind === 'Pod' && path.startsWith('spec.')) return `To get a new pod, use \`delete ${typedName(after)}\`.`;
  return path.startsWith('spec.template.') && ['Deployment', 'StatefulSet'].includes(after.kind)
    ? `If you want the revision before the present one, use \`rollout undo ${typedName(after)}\`.`
    : undefined;
}

function healthyCommands({ after, baseline, harmless, key, path }: FieldChange): string[] {
  if (!baseline.versions.has(referenceTo(after))) return [];
  const [setting] = /\.env\[.+\]\.value$/.test(path) ? valuesIn<string>(harmless, path) : [];
  const setEnv = setting && /^[\w.:/-]+$/.test(setting) ? [`set env ${typedName(after)} ${key}=${setting}`] : [];
  return [...setEnv, `/drill restore ${typedName(after)}`];
}

export function refusalOf(change: FieldChange, allowance: Allowance | undefined): Refusal {
  const { after, key, path } = change;
  const container = /\.(?:containers|initContainers)\[([^\]]+)\]/.exec(path)?.[1] ?? '';
  const words: Record<string, string> = { object: typedName(after), name: after.metadata.name, container, key };
  const { app } = change.baseline;
  const isFixedVariable = !app.isBuiltIn && /\.env\[.+\]\.(name|value)$/.test(path) && !isSettingName(app, key);
  const limit = isFixedVariable ? `${GO_BACK}, since app.yaml does not list it in fixes.settings` : allowance?.limit;
  return {
    reason: `${path} ${limit ?? GO_BACK}`,
    wayBack: allowance?.instead ? undefined : wayBack(change),
    instead: allowance?.instead?.replace(/\{(\w+)\}/g, (_, name: string) => words[name] ?? ''),
    afterDiagnosis: healthyCommands(change),
  };
}

export function refusalError(refusal: Refusal, isDiagnosed: boolean): KubedrillError {
  const { reason, instead, afterDiagnosis = [] } = refusal;
  const commands = [instead ?? [], isDiagnosed ? afterDiagnosis : []].flat().map((command) => `\`${command}\``);
  const sentences = [
    `Nothing was changed: ${reason}.`,
    commands.length > 0 && `The bot accepts ${commands.join(' or ')}.`,
    refusal.wayBack,
  ];
  return new KubedrillError('refused', sentences.filter(Boolean).join(' '));
}
