// A kubeconfig whose user logs in through a credential plugin, with tokens that the real API server can revoke.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { scratchFolder } from '../../support/program.ts';
import { admin, adminKubectl, botAccess, kubectlProgram } from '../access.ts';

/** Each token is bound to a Secret of its own, and is valid while that Secret exists. It claims to last for years. */
const script = (folder) => `#!/bin/sh
set -eu
admin() { "${kubectlProgram}" --kubeconfig "${admin.kubeconfig}" --context "${admin.context}" -n kubedrill "$@"; }
admin create secret generic login-$$ >/dev/null
token=$(admin create token kubedrill --bound-object-kind Secret --bound-object-name login-$$)
printf %s "$token" >"${folder}/login-$$"
printf '{"apiVersion":"client.authentication.k8s.io/v1","kind":"ExecCredential","status":{"token":"%s","expirationTimestamp":"2099-01-01T00:00:00Z"}}' "$token"
`;

export function loginPlugin() {
  const folder = scratchFolder();
  const config = JSON.parse(readFileSync(botAccess().KUBECONFIG, 'utf8'));
  const exec = { apiVersion: 'client.authentication.k8s.io/v1', command: './plugin', interactiveMode: 'Never' };
  config.users[0].user = { exec };
  writeFileSync(`${folder}/plugin`, script(folder), { mode: 0o755 });
  writeFileSync(`${folder}/kubeconfig`, JSON.stringify(config));
  const logins = () => readdirSync(folder).filter((name) => name.startsWith('login-'));
  const revoke = () => void adminKubectl('-n', 'kubedrill', 'delete', 'secret', '--ignore-not-found', ...logins());
  onTestFinished(revoke);
  return {
    env: { KUBECONFIG: `${folder}/kubeconfig`, KUBEDRILL_CONTEXT: 'bot' },
    logins,
    revoke,
    /** The API server remembers a good token for a few seconds. */
    isRefused(login) {
      try {
        adminKubectl('--token', readFileSync(`${folder}/${login}`, 'utf8'), 'auth', 'whoami');
        return false;
      } catch (error) {
        return /Unauthorized/.test(error.stderr);
      }
    },
  };
}
