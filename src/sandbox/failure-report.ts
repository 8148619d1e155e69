import type { App } from '../app/app.ts';
import type { Check } from '../catalog/drill.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { messageOf } from '../common/errors.ts';
import { runKubectl } from '../kubectl/kubectl.ts';
import { recentWarnings } from './blockers.ts';
import { failedChecks } from './evidence-checks.ts';

const MOST_LINES = 20;
const MOST_WARNINGS = 10;

/** Long output keeps both ends: `describe` has its events last, and a table its header first. */
function section(title: string, lines: string[]): string[] {
  const half = MOST_LINES / 2;
  const shown =
    lines.length > MOST_LINES + 1
      ? [...lines.slice(0, half), `... ${lines.length - MOST_LINES} more lines ...`, ...lines.slice(-half)]
      : lines;
  return [`  ${title}`, ...(shown.length > 0 ? shown : ['(nothing)']).map((line) => `    ${line}`)];
}

/** For a drill's author: what the failing checks print now, what the customer sees, and the Warning events. */
export async function reportOn(cluster: Cluster, app: App, checks: Check[]): Promise<string> {
  const customerLog = `logs deploy/${app.customer.component} --tail=5`;
  try {
    const [failed, customer, warnings] = await Promise.all([
      failedChecks(cluster, checks),
      runKubectl(customerLog, { cluster, access: 'read' }),
      recentWarnings(cluster, MOST_WARNINGS),
    ]);
    return [
      ...[...failed, { run: customerLog, printed: customer.output }].flatMap(({ run, printed }) =>
        section(`\`${run}\` printed:`, printed.match(/.+/g) ?? []),
      ),
      ...section('Warning events:', warnings),
    ].join('\n');
  } catch (error) {
    return `  The cluster could not be asked for more: ${messageOf(error)}`;
  }
}
