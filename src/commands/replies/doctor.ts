import type { Drill } from '../../catalog/drill.ts';
import type { Finding } from '../../reply/finding.ts';
import { list, type Reply, reply, type Span, text } from '../../reply/reply.ts';
import { counted } from './counted.ts';

function ruledOut(need: Finding['rulesOut'], drills: Drill[]): string {
  if (!need) return '';
  if (need === 'ns') return ' This rules out every live drill there.';
  const ids = drills.filter(({ needs }) => needs.includes(need)).map(({ id }) => id);
  return ` This rules out ${ids.length > 0 ? ids.join(', ') : 'no drill'}.`;
}

export function doctorReply(findings: Finding[], drills: Drill[]): Reply {
  const having = (status: Finding['status']): Finding[] => findings.filter((finding) => finding.status === status);
  const line = ({ status, says, advice, rulesOut }: Finding): Span[] => [
    { strong: `${status === 'ok' ? status : status.toUpperCase()} ` },
    `${says.replace(/(?<![.?])$/, '.')}${ruledOut(rulesOut, drills)}${advice ? ` ${advice}` : ''}`,
  ];
  const [failed, warnings] = [having('failed'), having('warning')];
  const content = reply(
    list([...failed, ...warnings, ...having('ok')].map(line)),
    text(`${counted(failed.length, 'failure')} and ${counted(warnings.length, 'warning')}.`),
  );
  return { ...content, private: true };
}
