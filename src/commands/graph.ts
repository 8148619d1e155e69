import { type App, componentNames } from '../app/app.ts';
import { didYouMean } from '../common/did-you-mean.ts';
import { KubedrillError } from '../common/errors.ts';
import { type GraphQuery, PANELS, type PanelName } from '../game/graphs/graph.ts';
import { wordsOf } from './arguments.ts';
import type { Handler } from './command.ts';
import { graphReply } from './replies/graph.ts';

const SYNONYMS = new Map<string, PanelName>([
  ['mem', 'memory'],
  ['rps', 'requests'],
  ['throttling', 'cpu'],
]);

/** The two words may come in either order. A component may be written as for kubectl, such as `deploy/NAME`. */
export function parseGraphQuery(argument: string, app: App): GraphQuery {
  const components = componentNames(app);
  const query: GraphQuery = {};
  for (const word of wordsOf(argument.toLowerCase()).filter((each) => each !== 'overview')) {
    const typed = word.replace(/^[\w.]+\//, '');
    const component =
      components.find((name) => name === typed) ??
      components.find((name) => app.components[name]?.aliases.includes(typed));
    const panel = PANELS.find((name) => name === word || name === `${word}s`) ?? SYNONYMS.get(word);
    if (panel && !query.panel) query.panel = panel;
    else if (component && !query.component) query.component = component;
    else {
      const problem =
        panel || component
          ? 'A graph takes at most one panel and one component.'
          : `"${word.slice(0, 40)}" is not a panel or a component.${didYouMean(word, [...PANELS, ...components])}`;
      throw new KubedrillError(
        'usage',
        `${problem} The panels are ${PANELS.join(', ')}. The components are ${components.join(', ')}.`,
      );
    }
  }
  return query;
}

export const graph: Handler = ({ game, channel, player, argument }) =>
  game.withRound(channel, async (round) => {
    const query = parseGraphQuery(argument, round.app);
    return graphReply(await round.graph(player, query), query, round.app);
  });
