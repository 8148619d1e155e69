import { base64, intermediate, otherRoot, root, server } from '../certificates.ts';
import type { Setup } from '../setup.ts';
import { bearer, DIFFERS, NO_AUTHORITY, refuses, sends } from './case.ts';

/** Only a proxy can reach this name. */
const NAME = 'api.cluster.invalid';
const LOGIN = 'ana:s3cret%40%3A';
const named = { ...bearer(), serverName: NAME };
const tunnelled = { proxied: [`CONNECT ${NAME}`] };

const cluster = (fields: (s: Setup) => object) => (s: Setup) => s.use(undefined, fields(s));
const anchor = (pem: string) => cluster(() => ({ 'certificate-authority-data': base64(pem) }));
const plain = (s: Setup, host = '127.0.0.1') => ({ ...NO_AUTHORITY, server: `http://${host}:${s.api.plainPort}` });
const remote = (s: Setup) => ({ server: `https://${NAME}:${s.api.port}` });
const proxyAt = (s: Setup, scheme = 'http', login = '') =>
  `${scheme}://${login && `${login}@`}127.0.0.1:${s.proxy[scheme]}`;

const withEnv =
  (env: (s: Setup) => object, fields: (s: Setup) => object = remote) =>
  (s: Setup) => [Object.assign(s.env, env(s)), s.use(undefined, fields(s))];
const noProxy = (rules: string) => withEnv((s) => ({ HTTPS_PROXY: proxyAt(s), NO_PROXY: rules }));
const loggedIn = (scheme: string, login: string, fields: (s: Setup) => object = remote) =>
  cluster((s) => {
    s.proxy.login = decodeURIComponent(LOGIN);
    return { ...fields(s), 'proxy-url': proxyAt(s, scheme, login) };
  });

const addresses = [
  sends('plain HTTP, with no credentials', cluster(plain), {}),
  sends('plain HTTP, with the plugin not run', (s) => s.use(s.plugin(), plain(s)), {}),
  sends('plain HTTP with no user', (s) => s.write('config', { ...s.config({}, plain(s)), users: null }), {}),
  sends('plain HTTP with "as"', (s) => s.use({ as: 'ben' }, plain(s)), { 'impersonate-user': ['ben'] }),
  sends(
    'a server with no scheme',
    cluster((s) => ({ server: `127.0.0.1:${s.api.plainPort}` })),
    {},
  ),
  sends(
    'a path prefix',
    cluster((s) => ({ server: `https://127.0.0.1:${s.api.port}/k8s/clusters/c-1/?x=1` })),
    {
      ...bearer(),
      path: '/k8s/clusters/c-1/version',
    },
  ),
  sends(
    'a password in the address',
    cluster((s) => plain(s, `${LOGIN}@127.0.0.1`)),
    {
      authorization: `Basic ${base64('ana:s3cret@:')}`,
    },
  ),
  sends(
    'a token over HTTP that is marked as insecure',
    cluster((s) => ({ ...plain(s), 'insecure-skip-tls-verify': true })),
    bearer(),
    DIFFERS,
  ),
  refuses(
    'another scheme',
    cluster(() => ({ server: 'tcp://127.0.0.1:1' })),
    /server must be an http/,
  ),
  refuses(
    'a closed port',
    cluster(() => ({ server: 'https://127.0.0.1:1' })),
    /ECONNREFUSED.*that it is running/,
  ),
  refuses(
    'TLS to a plain port',
    cluster((s) => ({ server: `https://127.0.0.1:${s.api.plainPort}` })),
    /not speak TLS/,
  ),
];

const certificates = [
  sends('an intermediate as the anchor', anchor(intermediate.cert)),
  sends("the server's own certificate as the anchor", anchor(server.cert)),
  sends('a bundle of authorities, with comments', anchor(`# old\n${otherRoot.cert}# new\n${root.cert}`)),
  sends(
    'insecure-skip-tls-verify',
    cluster(() => ({ ...NO_AUTHORITY, 'insecure-skip-tls-verify': true })),
  ),
  sends(
    'an authority that the machine trusts',
    withEnv(
      (s) => ({ SSL_CERT_FILE: s.write('ca', root.cert) }),
      () => NO_AUTHORITY,
    ),
  ),
  sends(
    'tls-server-name',
    cluster(() => ({ 'tls-server-name': NAME })),
    named,
  ),
  sends(
    'an IP address as tls-server-name',
    cluster((s) => ({ server: `https://localhost:${s.api.port}`, 'tls-server-name': '127.0.0.1' })),
  ),
  refuses('another authority', anchor(otherRoot.cert), /Set the cluster's certificate-authority/),
  refuses(
    'no authority',
    cluster(() => NO_AUTHORITY),
    /Set the cluster's certificate-authority/,
  ),
  refuses('an authority that is no certificate', anchor('text'), /holds no PEM certificate/),
  refuses(
    'a name that is not in the certificate',
    cluster(() => ({ 'tls-server-name': 'x.invalid' })),
    /tls-server-name/,
  ),
  refuses(
    'an authority and insecure',
    cluster(() => ({ 'insecure-skip-tls-verify': true })),
    /both a certificate-/,
  ),
  refuses(
    'a missing authority',
    cluster(() => ({ ...NO_AUTHORITY, 'certificate-authority': 'x' })),
    /x cannot be read/,
  ),
];

/** kubectl reads no authority from the kubeconfig for plain HTTP, so the machine has to trust an HTTPS proxy. */
function plainBehindProxy(s: Setup) {
  s.env.SSL_CERT_FILE = s.write('ca', root.cert);
  return plain(s, NAME);
}

const proxyUrls = ['http', 'https', 'socks5'].flatMap((scheme) => {
  const through = (host: string) => ({ proxied: [`${scheme === 'socks5' ? 'SOCKS' : 'CONNECT'} ${host}`] });
  const proxy = (fields: (s: Setup) => object) => cluster((s) => ({ ...fields(s), 'proxy-url': proxyAt(s, scheme) }));
  const forwarded = scheme === 'socks5' ? through(NAME) : { proxied: [`GET ${NAME}`] };
  const elsewhere = (s: Setup) => ({ server: `https://127.0.0.2:${s.api.port}` });
  return [
    sends(`${scheme} proxy-url with a password`, loggedIn(scheme, LOGIN), named, through(NAME)),
    sends(
      `${scheme} proxy-url to an IP address`,
      proxy(() => ({})),
      bearer(),
      through('127.0.0.1'),
    ),
    sends(`${scheme} proxy-url to plain HTTP`, loggedIn(scheme, LOGIN, plainBehindProxy), {}, forwarded),
    refuses(
      `${scheme} proxy-url to the wrong server`,
      proxy(elsewhere),
      /127\.0\.0\.2 is not in/,
      through('127.0.0.2'),
    ),
    refuses(
      `${scheme} proxy-url with a wrong password`,
      loggedIn(scheme, 'ana:not-s3cret'),
      /Put the proxy's user and password in proxy-url/,
      scheme === 'socks5' ? {} : tunnelled,
    ),
  ];
});

const proxyVariables = [
  sends('HTTPS_PROXY', noProxy(''), named, tunnelled),
  sends(
    'https_proxy with no scheme',
    withEnv((s) => ({ https_proxy: `127.0.0.1:${s.proxy.http}` })),
    named,
    tunnelled,
  ),
  sends(
    'upper case first',
    withEnv((s) => ({ HTTPS_PROXY: proxyAt(s), https_proxy: '127.0.0.1:1' })),
    named,
    tunnelled,
  ),
  sends(
    'SOCKS in HTTPS_PROXY',
    withEnv((s) => ({ HTTPS_PROXY: proxyAt(s, 'socks5') })),
    named,
    {
      proxied: [`SOCKS ${NAME}`],
    },
  ),
  sends(
    'HTTP_PROXY',
    withEnv(
      (s) => ({ HTTP_PROXY: proxyAt(s) }),
      (s) => plain(s, NAME),
    ),
    {},
    { proxied: [`GET ${NAME}`] },
  ),
  sends(
    'no HTTPS_PROXY for loopback',
    withEnv(
      (s) => ({ HTTPS_PROXY: proxyAt(s) }),
      () => ({}),
    ),
  ),
  sends(
    'proxy-url before HTTPS_PROXY and NO_PROXY',
    withEnv(
      () => ({ HTTPS_PROXY: '127.0.0.1:1', NO_PROXY: '*' }),
      (s) => ({ ...remote(s), 'proxy-url': proxyAt(s) }),
    ),
    named,
    tunnelled,
  ),
  ...['uster.invalid', `.${NAME}`, `${NAME}:1`, '10.0.0.0/8', 'api.*'].map((rule) =>
    sends(`NO_PROXY=${rule} does not match`, noProxy(rule), named, tunnelled),
  ),
  ...['*', NAME, 'x.invalid, Cluster.INVALID', '.cluster.invalid', '*.cluster.invalid'].map((rule) =>
    refuses(`a name that needs the proxy, with NO_PROXY=${rule}`, noProxy(rule), /does not resolve/),
  ),
  refuses(
    'a name that needs the proxy, with only HTTP_PROXY',
    withEnv((s) => ({ HTTP_PROXY: proxyAt(s) })),
    /HTTPS_PROXY/,
  ),
  refuses(
    "a proxy's 403",
    (s) => [noProxy('')(s), Object.assign(s.proxy, { refusal: '403 Forbidden' })],
    /from HTTPS_PROXY.*answered 403 Forbidden.*add api\.cluster\.invalid to NO_PROXY/,
    tunnelled,
  ),
  refuses(
    'a proxy that is down',
    withEnv(() => ({ HTTPS_PROXY: `http://${LOGIN}@127.0.0.1:1` })),
    /proxy made no conn/,
  ),
  refuses(
    'another kind of proxy',
    cluster(() => ({ 'proxy-url': `ftp://${LOGIN}@127.0.0.1:1` })),
    /proxy-url must be/,
  ),
];

export const routes = [...addresses, ...certificates, ...proxyUrls, ...proxyVariables];
