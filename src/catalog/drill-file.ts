import { dirname } from 'node:path';
import type { App } from '../app/app.ts';
import { readYamlFile } from '../common/yaml-file.ts';
import type { Drill } from './drill.ts';
import { SHOP_DRILLS } from './files.ts';
import { findPromqlMistake } from './promql.ts';
import { drillSchemaFor } from './schema.ts';

export type DrillFile = { drill: Drill; idLine: number } | { problems: string[] };

/** Returns a function that reads one of this app's drills. Each problem names its file, line and field. */
export function drillReader(app: App): (file: string) => DrillFile {
  const schema = drillSchemaFor(app);
  return (file) => {
    const read = readYamlFile(file, schema, { noun: 'drill', firstField: 'id' });
    if ('problems' in read) return read;
    const { value, lineOf } = read;
    const mistake = findPromqlMistake(value.debrief.alert.replace(/\{(victim|namespace)\}/g, '$1'));
    const alertProblem =
      mistake &&
      `${file}:${lineOf(['debrief', 'alert'], mistake.line)}: debrief.alert: is not PromQL: ${mistake.message}`;
    return {
      drill: {
        ...value,
        app,
        folder: dirname(file),
        isShipped: dirname(file) === SHOP_DRILLS,
        ...(alertProblem && { alertProblem }),
      },
      idLine: lineOf(['id']),
    };
  };
}
