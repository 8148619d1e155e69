import { ana, base64, ben } from '../certificates.ts';
import { EXEC_V1, type Setup } from '../setup.ts';
import { bearer, refuses, sends } from './case.ts';

const V1BETA1 = `${EXEC_V1}beta1`;
const token = bearer('from-plugin');
const ran = (plugin = {}) => ({ plugin });
const exec = (fields: object, script?: object) => (s: Setup) => s.use(s.plugin(fields, script));
const answering = (status: object, fields?: object, config?: object) => (s: Setup) => {
  s.use(s.plugin(config));
  s.answer(status, fields);
};

export const plugins = [
  sends(
    'a plugin beside the kubeconfig',
    exec({}),
    token,
    ran({ info: { kind: 'ExecCredential', apiVersion: EXEC_V1, spec: { interactive: false } } }),
  ),
  sends('a plugin in a folder with a space', exec({ command: 'my bin/x' }, { file: 'my bin/x' }), token, ran()),
  sends(
    'a plugin on the PATH',
    (s) => {
      s.env.PATH += `:${s.path('bin')}`;
      s.use(s.plugin({ command: 'drill-login' }, { file: 'bin/drill-login' }));
    },
    token,
    ran(),
  ),
  sends(
    "a plugin's args and env",
    (s) => {
      s.env.TEAM = 'inherited';
      s.use(s.plugin({ args: ['get token', '$HOME', ''], env: [{ name: 'TEAM', value: 'sre' }] }));
    },
    token,
    ran({ args: '[get token][$HOME][]', team: 'sre' }),
  ),
  sends('null args and env', exec({ args: null, env: null }), token, ran()),
  sends(
    'IfAvailable with no terminal',
    exec({ interactiveMode: 'IfAvailable' }, { first: 'cat' }),
    token,
    ran({ info: { spec: { interactive: false } } }),
  ),
  sends(
    'v1beta1 with no interactiveMode',
    answering({ token: 's3cret' }, { apiVersion: V1BETA1 }, { apiVersion: V1BETA1, interactiveMode: undefined }),
    bearer(),
    ran({ info: { apiVersion: V1BETA1 } }),
  ),
  sends('provideClusterInfo', exec({ provideClusterInfo: true }), token, ran({ info: { spec: { cluster: {} } } })),
  sends(
    'provideClusterInfo with every field',
    (s) =>
      s.use(s.plugin({ provideClusterInfo: true }), {
        'tls-server-name': 'api.cluster.invalid',
        'proxy-url': `http://127.0.0.1:${s.proxy.http}`,
        'disable-compression': true,
        extensions: [{ name: 'client.authentication.k8s.io/exec', extension: { audience: 'lab' } }],
      }),
    { ...token, serverName: 'api.cluster.invalid' },
    { ...ran({ info: { spec: { cluster: { config: { audience: 'lab' } } } } }), proxied: ['CONNECT 127.0.0.1'] },
  ),
  sends(
    "a plugin's client certificate",
    answering({ clientCertificateData: ana.cert, clientKeyData: ana.key }),
    { certificate: 'ana' },
    ran(),
  ),
  sends(
    'an expiry with a time zone',
    answering({ token: 's3cret', expirationTimestamp: '2099-01-01T00:00:00.123456789+02:00' }),
    bearer(),
    ran(),
  ),
  sends(
    'an answer in YAML',
    (s) => [exec({})(s), s.write('answer', { apiVersion: EXEC_V1, kind: 'ExecCredential', status: { token: 'x' } })],
    bearer('x'),
    ran(),
  ),
  sends('a token before a plugin', (s) => s.use({ ...s.plugin(), token: 's3cret' })),
  sends(
    'a certificate before a plugin',
    (s) => s.use({ ...s.plugin(), 'client-certificate-data': base64(ben.cert), 'client-key-data': base64(ben.key) }),
    { certificate: 'ben' },
  ),
  refuses(
    'a plugin that is not installed',
    exec({ command: 'drill-login-absent', installHint: 'Get it from\nthe platform team.' }),
    /drill-login-absent was not found\. Get it from the platform team\.$/,
  ),
  refuses('a plugin that cannot be run', exec({ command: './' }), /could not be run \(EACCES\)/),
  refuses('a plugin that fails', exec({}, { first: 'echo session over >&2; exit 3' }), /code 3 .*session over/, ran()),
  refuses('v1alpha1', exec({ apiVersion: `${EXEC_V1}alpha1` }), /exec\.apiVersion is wrong.*v1beta1/),
  refuses('a plugin with no apiVersion', exec({ apiVersion: undefined }), /exec\.apiVersion/),
  refuses('a plugin with no command', exec({ command: '' }), /exec\.command/),
  refuses('v1 with no interactiveMode', exec({ interactiveMode: undefined }), /interactiveMode is missing/),
  refuses('Always with no terminal', exec({ interactiveMode: 'Always' }), /Always, and there is no terminal/),
  refuses(
    'an answer in another version',
    answering({ token: 's3cret' }, { apiVersion: V1BETA1 }),
    /answered in/,
    ran(),
  ),
  refuses('an answer with no status', answering(undefined), /status is wrong/, ran()),
  refuses('an answer with no token', answering({}), /no token and no client certificate/, ran()),
  refuses("a plugin's certificate with no key", answering({ clientCertificateData: ana.cert }), /only one of/, ran()),
  refuses('an expiry that is no time', answering({ token: 's3cret', expirationTimestamp: 'soon' }), /RFC 3339/, ran()),
  refuses('a bare token', (s) => [exec({})(s), s.write('answer', 's3cret')], /not print an ExecCredential/, ran()),
  refuses('exec with auth-provider', (s) => s.use({ ...s.plugin(), 'auth-provider': { name: 'oidc' } }), /both exec/),
];
