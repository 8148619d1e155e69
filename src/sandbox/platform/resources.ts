import type { Container, LimitRange, ResourceQuota } from '../../cluster/objects.ts';
import { formatQuantity, isQuantity, parseQuantity } from '../../kubectl/quantity.ts';

/** One resource's bounds for a container. `ratio` is the most that its limit may be, as a multiple of its request. */
interface Bounds {
  min?: number | undefined;
  max?: number | undefined;
  ratio?: number | undefined;
}

/** What a namespace's LimitRanges and quotas demand of each container. */
export interface ResourceRules {
  bounds: Record<string, Bounds>;
  /** The CPU limit of a container that names none. Undefined where it may go without. */
  cpuLimit: number | undefined;
}

const RESOURCES = ['cpu', 'memory', 'ephemeral-storage'];
/** A Node.js process has little use for more. */
const AMPLE_CPU = 1;
/** With less, the healthy app is slow. It is better to be refused by the quota, which says why. */
const LEAST_CPU = 0.1;

function amount(text: unknown): number | undefined {
  return isQuantity(String(text)) ? parseQuantity(String(text)) : undefined;
}

function amounts(texts: unknown[]): number[] {
  return texts.flatMap((text) => amount(text) ?? []);
}

function spell(resource: string, value: number): string {
  if (resource !== 'cpu') return formatQuantity(Math.ceil(value), 'binary');
  return formatQuantity(Math.ceil(value * 1000 - 1e-6) / 1000, 'decimal');
}

/** `pods` is how many share a quota. Undefined where there are no rules. */
export function resourceRules(
  limitRanges: LimitRange[],
  quotas: ResourceQuota[],
  pods: number,
): ResourceRules | undefined {
  // The app's pods have one container each, so a pod's bounds are the container's.
  const items = limitRanges
    .flatMap(({ spec }) => spec?.limits ?? [])
    .filter(({ type }) => /^(Pod|Container)$/.test(type));
  const strictest = (pick: (...all: number[]) => number, texts: unknown[]): number | undefined =>
    amounts(texts).length > 0 ? pick(...amounts(texts)) : undefined;
  const bounds = Object.fromEntries(
    RESOURCES.map((name): [string, Bounds] => [
      name,
      {
        min: strictest(
          Math.max,
          items.map(({ min }) => min?.[name]),
        ),
        max: strictest(
          Math.min,
          items.map(({ max }) => max?.[name]),
        ),
        ratio: strictest(
          Math.min,
          items.map((item) => item.maxLimitRequestRatio?.[name]),
        ),
      },
    ]),
  );
  const shares = amounts(quotas.map(({ spec }) => spec?.hard?.['limits.cpu'])).map((total) =>
    Math.max(LEAST_CPU, Math.floor((total * 20) / pods) / 20),
  );
  if (items.length === 0 && shares.length === 0) return undefined;
  // A platform's default can be too small for the app, or too large for its own quota.
  const hasDefault = items.some((item) => item.default?.cpu);
  const { max, ratio } = bounds.cpu ?? {};
  const needsLimit = shares.length > 0 || hasDefault || max !== undefined || ratio !== undefined;
  // A ratio raises the request with the limit, and requests are what an app costs.
  const affordable = Math.max(2 * LEAST_CPU, LEAST_CPU * (ratio ?? Number.POSITIVE_INFINITY));
  return { bounds, cpuLimit: needsLimit ? Math.min(AMPLE_CPU, affordable, ...shares) : undefined };
}

/** Gives a container a CPU limit where one is demanded, and moves its requests and limits into the bounds. */
export function fitResources(container: Container, { bounds, cpuLimit }: ResourceRules): Container {
  const requests = { ...container.resources?.requests };
  const limits = { ...container.resources?.limits };
  for (const name of RESOURCES) {
    const { min = 0, max = Number.POSITIVE_INFINITY, ratio = Number.POSITIVE_INFINITY } = bounds[name] ?? {};
    const [request, limit] = [amount(requests[name]), amount(limits[name])];
    const wanted = limit ?? (name === 'cpu' && cpuLimit ? Math.max(cpuLimit, request ?? 0) : undefined);
    const newLimit = wanted && Math.min(max, Math.max(min, wanted));
    if (newLimit && newLimit !== limit) limits[name] = spell(name, newLimit);
    const newRequest = Math.max(min, request ?? 0, (newLimit ?? 0) / ratio);
    if (request !== undefined && newRequest !== request) requests[name] = spell(name, newRequest);
  }
  return { ...container, resources: { ...container.resources, requests, limits } };
}

/** A drill that raises a CPU request does not know of the limit that was added, which must not be below it. */
export function raiseCpuLimit(container: Container, { cpuLimit }: ResourceRules): Container {
  const { requests, limits } = container.resources ?? {};
  if (!cpuLimit || !requests?.cpu || limits?.cpu || (amount(requests.cpu) ?? 0) <= cpuLimit) return container;
  return { ...container, resources: { ...container.resources, limits: { ...limits, cpu: requests.cpu } } };
}
