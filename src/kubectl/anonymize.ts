import { homedir, hostname, tmpdir } from 'node:os';
import type { Recording } from '../cluster/recording-file.ts';

const MACHINE_IDS = ['machineID', 'systemUUID', 'bootID'];
/** Shorter host names are not replaced, since they could also be ordinary words in the app's output. */
const SHORTEST_HOST_NAME = 8;

/** Takes out what identifies the machine that a recording was made on, since recordings are published. */
export function anonymize(recording: Recording): Recording {
  // A cluster that runs on this machine keeps its state in a folder here, and names it in errors and mounts.
  const stateFolder = new RegExp(
    `(?<![\\w./-])(?:${RegExp.escape(tmpdir())}/[\\w.-]*(?:cluster|kube|kind)[\\w.-]*|${RegExp.escape(homedir())}(?<=\\w)(?=/))`,
    'g',
  );
  const host =
    hostname().length >= SHORTEST_HOST_NAME ? new RegExp(`\\b${RegExp.escape(hostname())}\\b`, 'g') : undefined;
  const clean = (text: string): string => {
    const cleaned = text
      .replace(stateFolder, '/var/lib')
      .replace(/\b(lowerdir|upperdir|workdir)=[^,\s)]+/g, '$1=...')
      // What `uname -a` and `uname -r` print.
      .replace(/^(Linux \S+ \d+\.\d+\.\d+).*( \S+ \S*Linux\n)$/, '$1 #1 SMP$2')
      .replace(/^(\d+\.\d+\.\d+)[-+]\S*\n$/, '$1\n');
    return host ? cleaned.replace(host, 'host') : cleaned;
  };

  let text = JSON.stringify(recording, (key, value: unknown) => {
    if (typeof value !== 'string') return value;
    return MACHINE_IDS.includes(key) ? value.replace(/[^-]/g, '0') : clean(value);
  });
  // The kernel's build name is also in the node table's cells.
  for (const [, full = '', plain = ''] of text.matchAll(/"kernelVersion":"((\d+\.\d+\.\d+)[^"]*)"/g)) {
    text = text.replaceAll(full, plain);
  }
  return JSON.parse(text);
}
