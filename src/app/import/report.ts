import type { KubeObject } from '../../cluster/objects.ts';

/** A reason, then what was done or found, then the objects or files that it applies to. */
export type Findings = Map<string, Map<string, Set<string>>>;

type Subject = KubeObject | string;

/** As kubectl writes it: `deployment/api`. */
export function nameOf({ kind, metadata }: KubeObject): string {
  return `${kind.toLowerCase()}/${metadata.name}`;
}

function add(findings: Findings, reason: string, what: string, subject: Subject): void {
  const byWhat = findings.get(reason) ?? new Map<string, Set<string>>();
  const subjects = byWhat.get(what) ?? new Set<string>();
  subjects.add(typeof subject === 'string' ? subject : nameOf(subject));
  findings.set(reason, byWhat.set(what, subjects));
}

/** All that an import tells the user. Nothing that is given to it may hold a Secret's value. */
export class Report {
  readonly leftOut: Findings = new Map();
  readonly changes: Findings = new Map();
  readonly outside: Findings = new Map();
  readonly warnings: Findings = new Map();

  leaveOut(subject: Subject, reason: string): void {
    add(this.leftOut, reason, '', subject);
  }

  change(subject: Subject, what: string, reason: string): void {
    add(this.changes, reason, what, subject);
  }

  pointsOutside(subject: Subject, address: string, reason: string): void {
    add(this.outside, reason, address, subject);
  }

  warn(subject: Subject, what: string, advice: string): void {
    add(this.warnings, advice, what, subject);
  }

  /** Reports changes to one object, all for the same reason. */
  editor(subject: Subject, reason: string): Editor {
    const note = (what: string): void => this.change(subject, what, reason);
    return {
      note,
      remove(holder, ...fields) {
        for (const field of fields) {
          if (holder?.[field] === undefined) continue;
          delete holder[field];
          note(`removed ${field}`);
        }
      },
      set(holder, field, value, label = field) {
        const before = holder[field];
        if (JSON.stringify(before) === JSON.stringify(value)) return;
        holder[field] = value;
        note(before === undefined ? `set ${label} to ${show(value)}` : `${label}: ${show(before)} -> ${show(value)}`);
      },
    };
  }
}

export interface Editor {
  note(what: string): void;
  remove<T extends object>(holder: T | undefined, ...fields: (keyof T & string)[]): void;
  /** Prints the old and the new value, so it is not for text that may hold a password. */
  set<T extends object, Field extends keyof T & string>(holder: T, field: Field, value: T[Field], label?: string): void;
}

function show(value: unknown): string {
  if (typeof value !== 'object' || value === null) return value === '' ? '""' : String(value);
  return Object.values(value).map(show).join(', ');
}
