import { stringify } from 'yaml';
import { root } from '../certificates.ts';
import type { Setup } from '../setup.ts';
import { bearer, DIFFERS, NO_AUTHORITY, refuses, sends } from './case.ts';

const files = (contents: (s: Setup) => Record<string, string | object | undefined>) => (s: Setup) => {
  const named = Object.entries(contents(s));
  for (const [name, content] of named) if (content !== undefined) s.write(name, content);
  s.setFiles(...named.map(([name]) => name));
};
const rewritten = (change: (yaml: string) => string | Buffer) => (s: Setup) =>
  s.write('config', change(stringify(s.config())));
const withExtra = (list: string, entry: object) => (s: Setup) =>
  s.write('config', { ...s.config(), [list]: [entry, ...s.config()[list]] });

export const loading = [
  sends('~/.kube/config when KUBECONFIG is empty', (s) => {
    s.write('.kube/config', s.config());
    s.setFiles();
  }),
  sends(
    'the first file wins, and entries are not mixed',
    files((s) => ({ a: s.config(), b: s.config({ token: 'other', as: 'ben' }, { server: 'https://127.0.0.1:1' }) })),
  ),
  sends(
    'a context, a cluster and a user from three files',
    files((s) => ({
      a: { contexts: s.config().contexts },
      b: { clusters: s.config().clusters },
      c: { users: s.config().users },
    })),
  ),
  sends(
    'missing, empty and comment-only files',
    files((s) => ({ absent: undefined, '': undefined, empty: '', comment: '# later\n', a: s.config(), z: undefined })),
  ),
  sends(
    'null lists',
    files((s) => ({ a: { clusters: null, users: null, contexts: null, preferences: {} }, b: s.config() })),
  ),
  sends('a file that is named twice', (s) => [s.use(), s.setFiles('config', 'config')]),
  sends(
    'paths that start at the folder of their own file',
    files((s) => {
      s.write('one/ca.crt', root.cert);
      s.write('two/token', 'beside-two');
      const { users, ...rest } = s.config(
        { tokenFile: 'token' },
        { ...NO_AUTHORITY, 'certificate-authority': 'ca.crt' },
      );
      return { 'one/config': rest, 'two/config': { users } };
    }),
    bearer('beside-two'),
  ),
  sends('an unused cluster with no server', withExtra('clusters', { name: 'old', cluster: {} })),
  sends('an unused cluster with only a name', withExtra('clusters', { name: 'old' })),
  sends('an unused context with no cluster', withExtra('contexts', { name: 'old', context: null })),
  sends('an unused user whose files are gone', withExtra('users', { name: 'old', user: { 'client-key': 'gone' } })),
  sends('an entry with no name', withExtra('users', { user: {} })),
  sends('a current context that is gone', (s) => s.write('config', { ...s.config(), 'current-context': 'gone' })),
  sends('fields that kubectl does not know', (s) => s.use({ token: 's3cret', colour: 'red' }, { region: 1 })),
  sends('JSON with tabs', (s) => s.write('config', JSON.stringify(s.config(), null, '\t'))),
  sends(
    'a byte-order mark and CRLF',
    rewritten((yaml) => `\uFEFF${yaml.replaceAll('\n', '\r\n')}`),
  ),
  sends(
    'UTF-16, as PowerShell writes it',
    rewritten((yaml) => Buffer.from(`\uFEFF${yaml}`, 'utf16le')),
  ),
  sends(
    'a second YAML document',
    rewritten((yaml) => `---\n${yaml}---\nusers: []\n`),
  ),
  sends(
    'a repeated key',
    rewritten((yaml) => `users: []\n${yaml}`),
  ),
  sends(
    'YAML anchors and merge keys',
    rewritten((yaml) => `shared: &shared {token: merged}\n${yaml.replace('token: s3cret', '<<: *shared')}`),
    bearer('merged'),
  ),
  sends(
    '"yes" for true',
    rewritten((yaml) => yaml.replace(/certificate-authority-data: .*/, 'insecure-skip-tls-verify: yes')),
  ),
  refuses('two users of one name in one file', withExtra('users', { name: 'ana' }), /two users named "ana"/),
  refuses(
    'broken YAML',
    rewritten((yaml) => yaml.replace('s3cret', '"s3cret" s3cret')),
    /config: line \d+ is not/,
  ),
  refuses(
    'an unknown alias',
    rewritten((yaml) => yaml.replace('s3cret', '*s3cret')),
    /Put quotes around/,
  ),
  refuses(
    'a broken second file',
    files((s) => ({ a: s.config(), b: 'users: {' })),
    /\/b: line 1/,
  ),
  refuses(
    'a file that is no kubeconfig',
    files((s) => ({ a: s.config(), b: 's3cret' })),
    /\/b: the content is wrong/,
  ),
  refuses('a folder', (s) => [s.use(), s.setFiles('config', '.')], /EISDIR/),
  refuses('a context that is in no file', (s) => s.setFiles('absent'), /no context "drill".*no file .*absent/),
  refuses(
    'a user that is in no file',
    (s) => s.write('config', { ...s.config(), users: [] }),
    /a user that the kubeconfig lacks, "ana"/,
  ),
  refuses(
    'a cluster that is in no file',
    (s) => s.write('config', { ...s.config(), clusters: [] }),
    /a cluster that the kubeconfig lacks, "lab"/,
    DIFFERS,
  ),
  refuses('a cluster with no server', (s) => s.use({}, { server: '' }), /cluster "lab".*has no server/, DIFFERS),
];
