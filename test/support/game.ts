import { expect, onTestFinished } from 'vitest';
import { loadCatalog } from '../../src/catalog/catalog.ts';
import { createCommands } from '../../src/commands/commands.ts';
import { eventReply } from '../../src/commands/replies/events.ts';
import { scheduleEventReply } from '../../src/commands/replies/schedule.ts';
import { seededRandom } from '../../src/common/random.ts';
import { Game } from '../../src/game/game.ts';
import { Scheduler } from '../../src/schedule/scheduler.ts';
import { readMarkup } from '../../src/slack/markup.ts';
import { openDatabase } from '../../src/store/database.ts';
import { storeOn } from '../../src/store/store.ts';
import { jsonLog } from '../../src/telemetry/log.ts';
import { noMeter as meter } from '../../src/telemetry/meter.ts';
import { render } from '../../src/terminal/render.ts';
import { manualClock } from './clock.ts';
import { scratchFolder } from './program.ts';
import { shop } from './shop.ts';

export const { drills } = loadCatalog();

const asText = (content) => render(content, { colour: false });

/**
 * A game and its scheduler in this process, on a real database and a clock that the test moves. A second table on
 * the same file and clock is the same bot after a crash.
 */
export function testGame({ file = `${scratchFolder()}/game.db`, clock = manualClock(), pagerDuty, ...options } = {}) {
  const database = openDatabase(file);
  const store = storeOn(database);
  const logged = [];
  const log = jsonLog((line) => logged.push(JSON.parse(line)));
  const posted = [];
  const chat = {
    /** A test may replace this, to hold a delivery up or make it fail. */
    deliver: async (_channel, _text) => undefined,
    async post(channel, content) {
      await chat.deliver(channel, asText(content));
      posted.push(asText(content));
    },
    serves: () => true,
    timeZoneOf: async ({ id }) => ({ alice: 'Europe/Berlin' })[id],
    personWithEmail: async (email) => ({ 'dana@shop.example': { id: 'UDANA', name: 'dana' } })[email],
    group: async (handle) => ({ oncall: { id: 'S1', handle } })[handle],
  };
  const random = seededRandom(1);
  const announce = (channel, event) => chat.post(channel, eventReply(event));
  const defaults = { app: shop, drills, admins: [], recordedNamespace: 'kubedrill-1', avoidsRepeats: true };
  const game = new Game({ ...defaults, store, clock, random, log, meter, announce, ...options });
  const services = { game, store, clock, random, directory: chat, pagerDuty };
  const commands = createCommands(services, { log, meter });
  const scheduler = new Scheduler({
    ...services,
    log,
    serves: chat.serves,
    announce: (channel, event) => chat.post(channel, scheduleEventReply(event, channel, store, clock.now())),
  });
  onTestFinished(async () => {
    await game.close({ outcome: 'aborted', silent: true });
    store.close();
    expect(logged.filter(({ level }) => level === 'error')).toEqual([]);
  }, 120_000);

  /** All that the channel is told from the command until its reply, the reply included. */
  async function say(line, { as = 'alice', channel = 'C1' } = {}) {
    const seen = posted.length;
    const answer = await commands({ channel, player: { id: as, name: as }, ...readMarkup(line) });
    return [...posted.slice(seen), asText(answer)].join('');
  }
  const query = (sql) => database.prepare(sql).all();
  return { ...services, file, database, chat, scheduler, posted, logged, say, query };
}
