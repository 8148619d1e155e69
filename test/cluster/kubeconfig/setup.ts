import { execFile, execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { connect } from '../../../src/cluster/connect.ts';
import { scratchFolder } from '../../support/program.ts';
import { base64, root } from './certificates.ts';
import { apiServer, proxies } from './servers.ts';

export const EXEC_V1 = 'client.authentication.k8s.io/v1';

export type Setup = Awaited<ReturnType<typeof setUp>>;

/** Servers, and a home folder in which KUBECONFIG names the file `config`. The context is always `drill`. */
export async function setUp() {
  const [folder, api, proxy] = [scratchFolder(), await apiServer(), await proxies()];
  const path = (name: string) => join(folder, name);
  const env: Record<string, string> = { PATH: process.env.PATH, HOME: folder, KUBECONFIG: path('config') };
  const read = (name: string) => (existsSync(path(name)) ? readFileSync(path(name), 'utf8') : '');

  function write(name: string, content: string | Buffer | object): string {
    mkdirSync(dirname(path(name)), { recursive: true });
    const bytes = typeof content === 'string' || Buffer.isBuffer(content) ? content : stringify(content);
    writeFileSync(path(name), bytes, { mode: 0o700 });
    return path(name);
  }

  function config(user: object = { token: 's3cret' }, cluster: object = {}) {
    const trusted = { server: `https://127.0.0.1:${api.port}`, 'certificate-authority-data': base64(root.cert) };
    return {
      apiVersion: 'v1',
      kind: 'Config',
      clusters: [{ name: 'lab', cluster: { ...trusted, ...cluster } }],
      users: [{ name: 'ana', user }],
      contexts: [{ name: 'drill', context: { cluster: 'lab', user: 'ana' } }],
    };
  }

  /** Writes what the plugin prints from now on. */
  const answer = (status: object, fields = {}) =>
    write('answer', JSON.stringify({ apiVersion: EXEC_V1, kind: 'ExecCredential', status, ...fields }));

  /** Writes a plugin that notes each run and prints the answer. Returns a user with it. */
  function plugin(exec: object = {}, { file = 'login', first = '' } = {}) {
    const note = `printf '%s\\t%s\\t%s\\n' "$(printf '[%s]' "$@")" "$TEAM" "$(echo $KUBERNETES_EXEC_INFO)" >>"$HOME/runs"`;
    write(file, `#!/bin/sh\n${note}\n${first}\ncat "$HOME/answer"\n`);
    answer({ token: 'from-plugin' });
    return { exec: { apiVersion: EXEC_V1, command: './login', interactiveMode: 'Never', ...exec } };
  }

  function runs() {
    const lines = read('runs').split('\n').filter(Boolean);
    return lines.map((line) => line.split('\t')).map(([args, team, info]) => ({ args, team, info: JSON.parse(info) }));
  }

  return {
    ...{ api, proxy, env, path, read, write, config, answer, plugin, runs },
    use: (user?: object, cluster?: object) => write('config', config(user, cluster)),
    setFiles(...names: string[]) {
      env.KUBECONFIG = names.map((name) => name && path(name)).join(':');
    },
    /** Hands the file `config` over as KUBECONFIG=<(command) would. */
    usePipe() {
      env.KUBECONFIG = path('pipe');
      execFileSync('mkfifo', [env.KUBECONFIG]);
      execFile('cp', [path('config'), env.KUBECONFIG]);
    },
    cluster() {
      const connection = connect('drill', env);
      onTestFinished(connection.close);
      return connection.namespace('sandbox');
    },
    /** What the servers and the plugin have seen since the last call. */
    takeSeen() {
      const seen = { requests: api.requests.splice(0), proxied: proxy.asked.splice(0), runs: runs() };
      rmSync(path('runs'), { force: true });
      return seen;
    },
  };
}
