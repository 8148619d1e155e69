import type { App } from '../../app/app.ts';
import type { Panel } from '../../reply/chart.ts';

export type CustomerFigure = 'errors' | 'latency' | 'wait';
/** The app's words for what its customer does. */
export type CustomerWords = Pick<App['customer'], 'request' | 'followUp'>;

/** Work behind a request takes seconds even when all is well. */
const LOWEST_WAIT_SCALE_MS = 5000;

/** The title and the scale of a panel about what customers see. */
export function customerPanel(figure: CustomerFigure, words: CustomerWords): Omit<Panel, 'height' | 'rows'> {
  const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
  if (figure === 'errors') return { title: `${capital(words.request)} error rate`, unit: 'percent' };
  if (figure === 'latency') return { title: `Median ${words.request} latency`, unit: 'milliseconds' };
  return {
    title: `${capital(words.followUp ?? 'follow-up')} wait`,
    unit: 'milliseconds',
    lowestTop: LOWEST_WAIT_SCALE_MS,
  };
}
