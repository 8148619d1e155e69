import { expect, test } from 'vitest';
import { loadCatalog } from '../../src/catalog/catalog.ts';
import { toScenario } from '../../src/catalog/drill.ts';
import { debriefReply } from '../../src/commands/replies/debrief.ts';
import { causePicker } from '../../src/commands/replies/guess.ts';
import { drillList } from '../../src/commands/replies/help.ts';
import { lessonOf } from '../../src/game/debrief.ts';
import { heading, list, note, output, reply, text } from '../../src/reply/reply.ts';
import { toMessages } from '../../src/slack/blocks.ts';
import { cutToFit, splitToFit } from '../../src/slack/truncate.ts';
import { refusalOfMessage, wordsIn } from './block-rules.ts';

const { drills } = loadCatalog();
const refusals = (content) => toMessages(content).map(refusalOfMessage).filter(Boolean);

test('the stand-in refuses what Slack refuses', () => {
  const section = (length) => ({ type: 'section', text: { type: 'mrkdwn', text: 'x'.repeat(length) } });
  expect(refusalOfMessage({ blocks: [section(3000)] })).toBeUndefined();
  for (const blocks of [[section(3001)], [section(0)], Array(51).fill(section(1)), [{ type: 'marquee' }]]) {
    expect(refusalOfMessage({ blocks })).toBe('invalid_blocks');
  }
  expect(refusalOfMessage({ blocks: Array(4).fill(section(3000)) })).toBe('msg_blocks_too_long');
});

test('every debrief, the list and the picker are within the limits', () => {
  const actions = Array(500).fill({
    player: { id: 'U1', name: 'x'.repeat(80) },
    at: 0,
    kind: 'command',
    text: 'x'.repeat(4000),
  });
  const round = { id: 1, outcome: 'gave-up', pagedAt: 0, diagnosedAt: null, recoveredAt: null, actions };
  const debriefs = drills.map((drill) =>
    debriefReply({ ...round, lesson: lessonOf(toScenario(drill, drill.victims[0], 'kubedrill-1')) }),
  );
  expect([...debriefs, drillList(drills), { ...causePicker(drills), round: 9_999_999 }].flatMap(refusals)).toEqual([]);
});

test('oversized parts are cut or spread over messages', () => {
  const huge = '<&>😀'.repeat(20_000);
  const parts = [
    heading(huge),
    text(huge),
    note(huge),
    output(huge),
    output(`\n${huge}`, 'tail'),
    list(Array(99).fill([huge])),
  ];
  expect(refusals(reply(...parts, ...Array(120).fill(text('more'))))).toEqual([]);
});

test('text from a user or a cluster cannot mention, link or close a fence', () => {
  const hostile = '<!channel> @here <@U1> <https://evil.invalid|click> ``` *bold*';
  const [{ text: fallback, blocks }] = toMessages(
    reply(output(hostile), text({ code: hostile }), note({ code: hostile })),
  );
  expect(fallback).not.toMatch(/[<>]|```|@here/);
  expect(JSON.stringify(blocks)).not.toMatch(/"type":"(mrkdwn|user|broadcast|link)"/);
  expect(wordsIn(blocks)).toBe([hostile, hostile, hostile].join('\n'));
});

test('a cut table keeps its header, and a cut log its newest lines', () => {
  const content = 'NAME\none\ntwo\nthree\n';
  expect(cutToFit(content, 'head', 10)).toEqual({ shown: 'NAME\none', cut: 'Cut to the first 2 of 4 lines.' });
  expect(cutToFit(content, 'tail', 10)).toEqual({ shown: 'two\nthree', cut: 'Cut to the last 2 of 4 lines.' });
});

test('pieces lose nothing, and break between lines where they can', () => {
  expect(splitToFit('one\ntwo\nthree\nabcdefghijk', 8)).toEqual(['one\ntwo', 'three', 'abcdefgh', 'ijk']);
});
