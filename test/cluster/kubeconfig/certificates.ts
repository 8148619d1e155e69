import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'kubedrill-certificates-'));
const AUTHORITY = 'basicConstraints=critical,CA:TRUE';

function issue(name: string, issuer: string | undefined, extension = 'basicConstraints=CA:FALSE') {
  const openssl = (line: string) => execFileSync('openssl', line.split(' '), { cwd: folder, stdio: 'pipe' });
  writeFileSync(join(folder, 'extension'), extension);
  openssl(`ecparam -name prime256v1 -genkey -noout -out ${name}.key`);
  openssl(`req -new -key ${name}.key -subj /CN=${name} -out request`);
  const signer = issuer ? `-CA ${issuer}.crt -CAkey ${issuer}.key -CAcreateserial` : `-signkey ${name}.key`;
  openssl(`x509 -req -in request ${signer} -sha256 -days 2 -extfile extension -out ${name}.crt`);
  const [cert, key] = ['crt', 'key'].map((ending) => readFileSync(join(folder, `${name}.${ending}`), 'utf8'));
  return { cert, key };
}

export const root = issue('root', undefined, AUTHORITY);
export const otherRoot = issue('other-root', undefined, AUTHORITY);
export const intermediate = issue('intermediate', 'root', AUTHORITY);
/** It is not valid for `localhost`. */
export const server = issue('server', 'intermediate', 'subjectAltName=IP:127.0.0.1,DNS:api.cluster.invalid');
export const ana = issue('ana', 'root');
export const ben = issue('ben', 'root');
rmSync(folder, { recursive: true });

export const base64 = (text: string) => Buffer.from(text).toString('base64');
