import { readdirSync, readFileSync } from 'node:fs';

const FOLDER = 'manifests/monitoring/dashboards';
const VARIABLES = { $sandbox: 'kubedrill-1', $__range: '1h', $__rate_interval: '5m' };

/** Every query of every dashboard, with the variables filled in as Grafana would. */
export const dashboardQueries = readdirSync(FOLDER)
  .flatMap((file) => JSON.parse(readFileSync(`${FOLDER}/${file}`, 'utf8')).panels)
  .flatMap(({ title, targets }) =>
    targets.map(({ expr }) => ({ title, expr: expr.replace(/\$\w+/g, (name) => VARIABLES[name]) })),
  );
