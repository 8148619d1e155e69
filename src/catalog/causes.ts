import { type App, suspectsIn } from '../app/app.ts';
import type { Drill } from './drill.ts';

/** A wording with one of the shop's names, or with a name or a setting that only one of its drills uses. */
const ABOUT_THE_SHOP =
  /\b(?:shop|checkout|orders?|web|db|database|postgres|worker|report|receipts?|spool|carrier|recommendations|8\d{3}|24Mi)\b|\b[Aa]pi\b|`|\b[A-Z]+_[A-Z]+|\bdb_/;

/** The shop's causes whose id, title or wordings are mostly about the shop, as they are said of any app. */
const GENERAL: Record<string, Partial<Pick<Drill, 'id' | 'title'>> & Pick<Drill, 'says'>> = {
  'db-down': {
    id: 'scaled-to-zero',
    title: 'Workload is scaled to zero',
    says: ['someone scaled it down', 'replicas is set to 0', 'it was scaled down, so it has no pods'],
  },
  'db-password': {
    id: 'stale-password',
    title: 'Secret holds a stale password',
    says: [
      'wrong password',
      'the password in the Secret is not the one that the server expects',
      'the credentials are wrong, so the login is rejected',
      'the value in the Secret is wrong',
      'it connects with outdated credentials',
    ],
  },
  'db-stale-pool': {
    id: 'stale-connections',
    title: 'No reconnect after a dependency restarts',
    says: [
      'what it calls restarted, and it never reconnected',
      'it holds on to dead connections',
      'the connection pool does not recover after a restart',
      'the connections were closed by a restart and never re-established',
    ],
  },
  'netpol-deny': {
    says: [
      'a network policy blocks the traffic',
      'the policy that allows ingress was deleted',
      'default deny with no rule that lets the client in',
      'DNS and endpoints are fine but packets are dropped',
      'the NetworkPolicy is wrong',
    ],
  },
  'wrong-hostname': {
    says: [
      'its URL points at a host that does not exist',
      'typo in the host name',
      'it is configured to call a service that does not exist',
    ],
  },
  'job-failure': { says: ['the job crashes on every run', 'the script of the job exits 1 on each attempt'] },
};

/** A cause of the shop without the shop in it. It can be named in a diagnosis, but has nothing to play. */
function generalised(drill: Drill, app: App): Drill {
  const { id = drill.id, title = drill.title, says = [] } = GENERAL[drill.id] ?? {};
  return {
    ...drill,
    id,
    title,
    basedOn: drill.id,
    says: [...says, ...drill.says.filter((wording) => !ABOUT_THE_SHOP.test(wording))],
    victims: drill.victims.length > 0 ? suspectsIn(app) : [],
    involves: [],
    inject: [],
    evidence: [],
    fix: [],
    mended: [],
    hints: [],
    debrief: { mechanism: '', fix: '', trap: '', prevention: '', alert: '' },
    app,
  };
}

/**
 * What the judge and the picker know on a team's app: its drills, and every other shipped cause. Without those, a
 * wrong diagnosis would be read as the nearest drill, and the picker would show how few answers there can be.
 */
export function causesOn(app: App, playable: Drill[], shopDrills: Drill[]): Drill[] {
  const general = shopDrills.filter(({ isShipped }) => isShipped).map((drill) => generalised(drill, app));
  const drillsFor = (cause: Drill): Drill[] =>
    playable.filter(({ id, title, basedOn }) => basedOn === cause.basedOn || id === cause.id || title === cause.title);
  // A drill also gets the wordings of the cause that it replaces, unless they would fit another drill just as well.
  const withMoreWordings = (drill: Drill): Drill => {
    const same = general.find((cause) => cause.basedOn === drill.basedOn && drillsFor(cause).length === 1);
    return same ? { ...drill, says: [...new Set([...drill.says, ...same.says])] } : drill;
  };
  return [...playable.map(withMoreWordings), ...general.filter((cause) => drillsFor(cause).length === 0)];
}
