import { englishWords } from './vocabulary/languages.ts';

const age = String.raw`(?:(?:\d+[smhd])+|<unknown>)(?: \(x\d+ over \w+\))?`;
const level = 'DEBUG|INFO|NOTICE|WARN|WARNING|ERROR|FATAL|(?:LOG|DETAIL|HINT|STATEMENT)(?=:)';
const object = String.raw`[A-Za-z]+/[a-z\d][\w.-]*`;
const pair = String.raw`[a-z][\w.]*=(?:"(?:[^"\\]|\\.)*"|[^\s"]+)`;

/** Where a log line, an event, a condition or a change-cause begins. */
const messageStart = new RegExp(
  [
    String.raw`(?:\[pod/\S+\] )?\b\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d\S*(?: UTC)?(?: \[\d+\])? (?:${level})\b`,
    String.raw`^(?:\[pod/\S+\] |\d{4}-\d\d-\d\d[T ]\d\d:\d\d|(?!ERROR:|FATAL:)(?:${level})\b)`,
    String.raw`\b(?:${level})\b(?=.* ${pair})`,
    String.raw`(?:\b${age} )?\b(?:Normal|Warning) [A-Z][A-Za-z]+ (?:${age}|${object})`,
    '^[Mm]essage: ',
    String.raw`^\d+ v\d+\.\d+|^(?:Annotations: )?kubernetes\.io/change-cause: `,
    String.raw`^(?:\S+ ){0,3}\w{3}, \d\d \w{3} \d{4} \d\d:\d\d`,
    `^(?:Normal|Warning) [A-Z][A-Za-z]+ [A-Z0-9]`,
    `^[A-Z][A-Za-z]+ ${object} [A-Z0-9(]`,
    String.raw`^(?:[\w/-]+ ){0,4}${pair} ${pair}(?: ${pair})*$`,
  ].join('|'),
);

/** Where a person's remark begins. Programs report, and people judge and conclude. */
const remarkStart =
  / --? |[-=]>|<-|→|(?<=, )(?:the|its?|that|this|which) |\b(?:I|we|so|but|vs|and it|instead of|which means|that means|hence|looks like|must be|should|someone|somebody|wrong|typo|too (?:low|high|small|big))\b/;
const quoted = /"(?:[^"\\]|\\.)*"/g;
const afterLastPair = /^.*\w=\S+/;
const clauseBreak = /[,;.:] /g;

const field = /^(?:- )?(?:[A-Z][\w./-]*(?: [\w()-]+){0,4}|[a-z][\w./-]*):(?: |$)/;
/** Words with which people open an answer. */
const opening = /^(?:(?:my|the|root|final) )*(?:cause|answer|diagnosis|guess|rca|verdict|problem|issue|fix|fault):/i;
/** A variable, a label, or one pair of a log line. */
const assignment = /^(?:[A-Z][A-Z\d_]*|[a-z.]+[/_-][a-z\d._/-]+)=\S*$/;
/** A selector's expression, or anything in brackets. */
const bracketed = /\S+ (?:not)?in \([^()]*\)|\([^()]*\)|<[^<>]*>|\[[^[\]]*\]/g;
/** As in `0 current / 0 desired`. */
const counts = /\d+ \w+(?: [/|] \d+ \w+)+/;
const endsWithAge = new RegExp(` ${age}$`);
const plainWord = /^[a-z']+[,.!?]?$/;
/** Spaces that line up a revision's change-cause or a field's value. */
const alignedValue = /^\d+ {2,}\S|^(?!ERROR|FATAL)[^:]+: {2,}\S/;
const alignedCells = /\S {2,}\S.* {2,}\S/;
/** A table's header, a mount, a path or a placeholder. */
const otherCells = /^(?:NAME|LAST SEEN|REVISION) [A-Z]{2}|^\/\S+ from \S+ \(r[ow]|^(?:- )?\/\S+\/\S+$|^<none>/;

/**
 * Recognises one line of a log, an event list, `describe`, YAML or a table by its form, whatever it says. Returns what
 * a person may have written around it, or undefined if the text has no such form.
 */
export function wordsAroundOutput(typed: string): string | undefined {
  const line = typed.replace(/\s+/g, ' ');
  const start = line.search(messageStart);
  if (start >= 0) return `${line.slice(0, start)} ${remarkAfter(line.slice(start))}`;
  const isAligned = alignedValue.test(typed) || (alignedCells.test(typed) && !isSentence(line.split(' ')));
  return isAligned || isField(line) || isTableRow(line) || otherCells.test(line) ? remarkAfter(line) : undefined;
}

function isSentence(words: readonly string[]): boolean {
  return words.some((word) => englishWords.has(word));
}

/** People write `Key: value` too, but with a sentence on one side of the colon. */
function isField(line: string): boolean {
  const key = field.exec(line)?.[0];
  if (key === undefined || opening.test(line)) return assignment.test(line);
  const value = line.slice(key.length).replace(bracketed, '').replace(counts, '').split(' ');
  return value.filter((word) => plainWord.test(word)).length <= 1 && !isSentence(key.split(' '));
}

/** Chat and typing lose the alignment. What remains is a name, and then cells that are no ordinary words. */
function isTableRow(line: string): boolean {
  const [name = '', ...cells] = line.replace(bracketed, '<>').split(' ');
  if (!cells.some((cell) => /^(?:\d|<>)/.test(cell))) return false;
  // A selector in a row can hold any word. Then the name must be as kubectl prints it, or the age must come last.
  if (/\.\w+\//.test(name) || (name.includes('-') && endsWithAge.test(line))) return !isSentence(cells);
  const first = name.includes('/') ? cells.slice(0, 1) : cells;
  const isLongEnough = name.includes('/') || cells.length >= 2;
  return isLongEnough && !first.some((cell) => plainWord.test(cell)) && !isSentence(cells);
}

/** What a person added after a line: from the clause with a remark on, or the words after a log line's last pair. */
function remarkAfter(line: string): string {
  const bare = line.replace(quoted, '""');
  const remark = bare.search(remarkStart);
  if (remark < 0) return new RegExp(`\\b(?:${level})\\b.* ${pair}`).test(bare) ? bare.replace(afterLastPair, '') : '';
  return bare.slice([...bare.slice(0, remark).matchAll(clauseBreak)].at(-1)?.index ?? remark);
}
