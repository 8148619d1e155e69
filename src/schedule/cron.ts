import { type CronExpression, CronExpressionParser } from 'cron-parser';
import { DateTime } from 'luxon';

/** `H` stands for a value that the parser picks. The seed makes it pick the same one every time. */
export function parseCron(cron: string, after?: DateTime): CronExpression {
  return CronExpressionParser.parse(cron, { tz: 'UTC', hashSeed: cron, currentDate: after?.toJSDate() });
}

/** The dates and times that an expression names, as a wall clock shows them. They are in UTC, which never jumps. */
export function* cronTimes(cron: string, after: DateTime, isSkipped: (day: DateTime) => boolean): Generator<DateTime> {
  const expression = parseCron(cron, after);
  const horizon = after.plus({ years: 5 });
  while (expression.hasNext()) {
    const time = DateTime.fromMillis(expression.next().getTime(), { zone: 'utc' });
    if (time > horizon) return;
    // A whole day at once, or a skipped year of "* * * * *" would hold up the bot.
    if (isSkipped(time)) expression.reset(time.endOf('day').startOf('second').toJSDate());
    else yield time;
  }
}
