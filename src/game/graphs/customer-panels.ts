import type { App } from '../../app/app.ts';
import type { Panel } from '../../reply/chart.ts';

export type CustomerFigure = 'errors' | 'latency' | 'wait';
/** The app's words for what its customer does. */
export type CustomerWords = Pick<App['customer'], 'request' | 'followUp'>;

/** The title and the unit of a panel about what customers see. */
export function customerPanel(
  figure: CustomerFigure,
  { request, followUp }: CustomerWords,
): Pick<Panel, 'title' | 'unit'> {
  const title = { errors: `${request} error rate`, latency: `median ${request} latency`, wait: `${followUp} wait` }[
    figure
  ];
  return {
    title: title.charAt(0).toUpperCase() + title.slice(1),
    unit: figure === 'errors' ? 'percent' : 'milliseconds',
  };
}
