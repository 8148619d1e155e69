/** What a public image needs to run as a user other than root. */
export interface StockImage {
  user: number;
  /** The default is the user's number. */
  group?: number;
  /** Folders that it writes to, and that belong to root in the image. */
  writes?: string[];
  /** It listens on a port below 1024 unless it is told otherwise. */
  hasLowPort?: boolean;
  /** Its program has this capability as a file attribute, and does not start without it. */
  needsBindCapability?: boolean;
  memoryLimit?: string;
}

type Entry = [repository: RegExp, debian: StockImage, alpine?: Partial<StockImage>];

/** The users are those that each image's Dockerfile creates. The first match counts. */
const STOCK: Entry[] = [
  [/(^|\/)bitnami\w*\//, { user: 1001, group: 0 }],
  [/(^|\/)nginx-unprivileged$/, { user: 101 }],
  [/(^|\/)nginx$/, { user: 101, writes: ['/var/cache/nginx', '/var/run'], hasLowPort: true }],
  [/(^|\/)httpd$/, { user: 33, writes: ['/usr/local/apache2/logs'], hasLowPort: true }, { user: 82 }],
  [/(^|\/)(php|wordpress)$/, { user: 33, hasLowPort: true }, { user: 82 }],
  [/(^|\/)caddy$/, { user: 1000, writes: ['/data', '/config'], hasLowPort: true, needsBindCapability: true }],
  [/(^|\/)haproxy$/, { user: 99, hasLowPort: true }],
  [/(^|\/)envoy$/, { user: 101 }],
  [/(^|\/)(redis|valkey)$/, { user: 999 }, { group: 1000 }],
  [/(^|\/)(postgres|postgis|pgvector)$/, { user: 999 }, { user: 70 }],
  [/(^|\/)(mysql|mariadb|mongo)$/, { user: 999, memoryLimit: '1Gi' }],
  [/(^|\/)rabbitmq$/, { user: 999 }, { user: 100, group: 101 }],
  [/(^|\/)memcached$/, { user: 11_211 }],
  [/(^|\/)cassandra$/, { user: 999, memoryLimit: '2Gi' }],
  [/(^|\/)(elasticsearch|opensearch|kafka|cp-kafka|keycloak)$/, { user: 1000, group: 0, memoryLimit: '2Gi' }],
  [/(^|\/)grafana$/, { user: 472, group: 0 }],
  [/^prom\/|\/prometheus\//, { user: 65_534 }],
  [/(^|\/)(node|zookeeper|busybox|alpine)$/, { user: 1000 }],
];

/** A mirror keeps an image's last name, so that is what counts. */
export function stockImage(image = ''): StockImage | undefined {
  const [reference = ''] = image.split('@');
  const repository = reference.replace(/:[^:/]*$/, '');
  const [, debian, alpine] = STOCK.find(([pattern]) => pattern.test(repository)) ?? [];
  return debian && { ...debian, ...(reference.slice(repository.length).includes('alpine') ? alpine : {}) };
}
