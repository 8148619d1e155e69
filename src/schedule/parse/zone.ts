import { FixedOffsetZone, IANAZone } from 'luxon';
import { didYouMean } from '../../common/did-you-mean.ts';
import { type ScheduleText, usageError } from './schedule-text.ts';

/** People who say PST in July mean the place, not the offset. */
const ABBREVIATIONS: [RegExp, string[]][] = [
  [/utc|gmt|zulu/, ['UTC']],
  [/p[sd]?t|pacific/, ['America/Los_Angeles']],
  [/m[sd]?t|mountain/, ['America/Denver', 'America/Phoenix']],
  [/cst/, ['America/Chicago', 'Asia/Shanghai']],
  [/cd?t|central/, ['America/Chicago']],
  [/e[sd]?t|eastern/, ['America/New_York']],
  [/bst/, ['Europe/London']],
  [/ces?t/, ['Europe/Berlin']],
  [/ees?t/, ['Europe/Athens']],
  [/ist/, ['Asia/Kolkata', 'Asia/Jerusalem', 'Europe/Dublin']],
  [/sgt/, ['Asia/Singapore']],
  [/jst/, ['Asia/Tokyo']],
  [/ae[sd]?t/, ['Australia/Sydney', 'Australia/Brisbane']],
];

function spelled(zone: string, known: string[]): string {
  if (!IANAZone.isValidZone(zone)) usageError(`There is no time zone "${zone}".${didYouMean(zone, known)}`);
  return known.find((name) => name.toLowerCase() === zone.toLowerCase()) ?? zone;
}

export function takeZone(input: ScheduleText): string | undefined {
  const known = Intl.supportedValuesOf('timeZone');
  const regions = [...new Set(known.map((name) => name.split('/')[0])), 'Etc', 'US', 'Canada'];
  const cityOf = (name: string): string => (name.split('/').at(-1) ?? '').replaceAll('_', '[ _]');
  const zones = [
    ...input.take(new RegExp(`(?:${regions.join('|')})/[\\w/+-]+`)).map(([zone]) => spelled(zone, known)),
    ...input.take(/(?:utc|gmt)([+-])(\d\d?)(?::?(\d\d))?/).map(([text, sign, hours, minutes = '0']) => {
      if (Number(hours) > 14 || Number(minutes) > 59) usageError(`There is no time zone "${text}".`);
      return FixedOffsetZone.instance(Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes))).name;
    }),
    ...ABBREVIATIONS.flatMap(([pattern, meanings]) =>
      input
        .take(pattern)
        .flatMap((match) =>
          meanings.length > 1 ? input.ask(`Which "${match[0]}" do you mean?`, match, meanings) : meanings,
        ),
    ),
    ...input
      .take(new RegExp(known.map(cityOf).join('|')))
      .flatMap(
        ([city]) =>
          known.find((name) => name.toLowerCase().endsWith(`/${city.toLowerCase().replaceAll(' ', '_')}`)) ?? [],
      ),
  ];
  if (new Set(zones).size > 1) usageError(`That names more than one time zone: ${zones.join(' and ')}.`);
  return zones[0];
}
