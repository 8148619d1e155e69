import { type App, capitalTitle } from '../../app/app.ts';
import { type Drill, possibleVictims, toScenario } from '../../catalog/drill.ts';
import type { Cluster } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import { podSpecOf } from '../../kubectl/write/pod-template.ts';
import type { Finding } from '../../reply/finding.ts';
import { FailedDrills } from '../failed-drills.ts';
import type { Installation } from '../installation.ts';
import { appManifests, type Manifest } from '../manifests.ts';
import { guardNodes } from '../nodes.ts';
import { withinRole } from '../role-guard.ts';
import { KINDS_WITH_PODS, type Platform } from './adapt.ts';
import { tryPod } from './admission.ts';
import { adviceFor } from './advice.ts';
import { replaceImage, splitImage } from './images.ts';
import { policyObjections, whyPolicyForbids } from './preflight.ts';

const DRY_RUNS_AT_ONCE = 6;

function workloadsOf(manifests: Manifest[]): Manifest[] {
  return manifests.filter(({ kind }) => KINDS_WITH_PODS.includes(kind));
}

function imagesOf(app: App): string[] {
  const containers = workloadsOf(appManifests(app).manifests).flatMap(({ object }) => podSpecOf(object).containers);
  return [...new Set(containers.map(({ image }) => String(image)))];
}

function adaptations({ app, platform: { images, pullSecrets, priorityClass, ids, resources } }: Installation): string {
  const used = imagesOf(app);
  const made = [
    images && `the images ${used.map((image) => replaceImage(image, images)).join(' and ')}`,
    pullSecrets && `the pull secret ${pullSecrets.join(' and ')}`,
    priorityClass && `the PriorityClass ${priorityClass}`,
    ids && (ids === 'assigned' ? 'the user id that the cluster assigns' : `the user id ${ids.user}`),
    resources?.cpuLimit && 'CPU limits',
  ].filter(Boolean);
  return made.length > 0 ? `, with ${made.join(', ')}` : '';
}

/** Warns of a replacement that matches no image. With a typo there, the image would still come from Docker Hub. */
function unusedImages({ app, platform: { images = [] } }: Installation): Finding[] {
  const used = imagesOf(app);
  const isUsed = (image: string): boolean =>
    used.some((each) => splitImage(each).repository === splitImage(image).repository);
  return images
    .filter(([from]) => !isUsed(from))
    .map(([from]) => ({
      status: 'warning',
      says: `KUBEDRILL_IMAGES replaces ${from}, which ${app.title} does not use`,
      advice: `${capitalTitle(app)} uses ${used.join(' and ')}. Ignore this if it is for one of your own drills.`,
    }));
}

async function missingPullSecrets(cluster: Cluster, { pullSecrets = [] }: Platform): Promise<Finding[]> {
  const present = pullSecrets.length > 0 ? await cluster.list(kinds.secrets) : [];
  return pullSecrets
    .filter((name) => !present.some(({ metadata }) => metadata.name === name))
    .map((name) => ({
      status: 'failed',
      says: `KUBEDRILL_PULL_SECRETS names the Secret ${name}, which is not there`,
      advice: `Make it with \`kubectl -n ${cluster.namespace} create secret docker-registry ${name} ...\`.`,
    }));
}

async function preemption(cluster: Cluster, { manifests, platform }: Installation): Promise<Finding[]> {
  const [sample] = platform.priorityClass ? workloadsOf(manifests) : [];
  const { priority = 0, preemptionPolicy } = (sample && (await tryPod(cluster, sample.object)).pod?.spec) ?? {};
  if (priority <= 0 || preemptionPolicy === 'Never') return [];
  const says = `the PriorityClass ${platform.priorityClass} lets practice pods evict real ones`;
  return [{ status: 'warning', says, advice: 'Use a class with `preemptionPolicy: Never`.' }];
}

/** Whether the app could start again. A policy that came after its last start does not show in its health. */
export async function checkPlatform(cluster: Cluster, installation: Installation): Promise<Finding[]> {
  const [objections, ...others] = await Promise.all([
    policyObjections(cluster, installation),
    missingPullSecrets(cluster, installation.platform),
    preemption(cluster, installation),
  ]);
  // One policy words its refusal a little differently for each pod.
  const byAdvice = new Map(objections.toReversed().map((reason) => [adviceFor(reason), reason]));
  const refusals = [...byAdvice].map(
    ([advice, reason]): Finding => ({
      status: 'failed',
      says: `the cluster refuses ${installation.app.title}: ${reason}`,
      advice,
      rulesOut: 'ns',
    }),
  );
  const admitted: Finding = {
    status: 'ok',
    says: `the cluster's policies admit ${installation.app.title}${adaptations(installation)}`,
  };
  return [...(refusals.length > 0 ? refusals : [admitted]), ...others.flat(), ...unusedImages(installation)];
}

/** The drills whose fault a policy would refuse. The app must be healthy. */
export async function checkDrills(cluster: Cluster, installation: Installation, drills: Drill[]): Promise<Finding[]> {
  const guarded = guardNodes(withinRole(cluster, installation.app));
  const check = async (drill: Drill): Promise<Finding[]> => {
    const reason = await whyPolicyForbids(
      guarded,
      installation,
      toScenario(drill, possibleVictims(drill)[0], cluster.namespace),
    );
    const advice = 'The other drills are not affected, and this one can be played as a recording.';
    return reason ? [{ status: 'warning', says: `${drill.id} is left out of the draw: ${reason}`, advice }] : [];
  };
  const live = drills.filter(({ needs }) => !needs.includes('rec'));
  const findings: Finding[][] = [];
  for (let start = 0; start < live.length; start += DRY_RUNS_AT_ONCE)
    findings.push(...(await Promise.all(live.slice(start, start + DRY_RUNS_AT_ONCE).map(check))));
  return findings.flat();
}

export async function checkFailedDrills(
  cluster: Cluster,
  installation: Installation,
  drills: Drill[],
): Promise<Finding[]> {
  const failed = await new FailedDrills([cluster], installation.baseVersion).among(drills);
  return [...failed].map(([id, reason]) => ({
    status: 'warning',
    says: `${id} is left out of the draw: ${reason}`,
    advice: `\`kubedrill verify ${installation.app.isBuiltIn ? '' : `--app ${installation.app.name} `}${id}\` tries it again and shows what went wrong. If it works, it is drawn again.`,
  }));
}
