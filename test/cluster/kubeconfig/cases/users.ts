import { ana, base64, ben, root } from '../certificates.ts';
import { jwt, oidcProvider, RENEWED_JWT } from '../servers.ts';
import type { Setup } from '../setup.ts';
import { bearer, DIFFERS, refuses, sends } from './case.ts';

const user = (fields: object) => (s: Setup) => {
  s.write('token', 'from-file\n');
  s.write('empty', '\n');
  s.write('ana.crt', ana.cert);
  s.write('ana.key', ana.key);
  s.use(fields);
};
const certificate = { 'client-certificate-data': base64(ana.cert), 'client-key-data': base64(ana.key) };
const basic = (login: string) => ({ authorization: `Basic ${base64(login)}` });

export const oidc = (config: object) => async (s: Setup) => {
  const client = { 'client-id': 'drill', 'client-secret': 's3cret', 'idp-issuer-url': await oidcProvider() };
  const authority = { 'idp-certificate-authority-data': base64(root.cert) };
  s.use({ 'auth-provider': { name: 'oidc', config: { ...client, ...authority, ...config } } });
};

export const users = [
  sends('tokenFile', user({ tokenFile: 'token' }), bearer('from-file')),
  sends('tokenFile before token', user({ token: 's3cret', tokenFile: 'token' }), bearer('from-file')),
  sends('token when tokenFile is missing', user({ token: 's3cret', tokenFile: 'absent' })),
  sends('username and password', user({ username: 'ana', password: 'pä:ss' }), basic('ana:pä:ss')),
  sends('username alone', user({ username: 'ana' }), basic('ana:')),
  sends('a certificate as data', user(certificate), { certificate: 'ana' }),
  sends('a certificate in files', user({ 'client-certificate': 'ana.crt', 'client-key': 'ana.key' }), {
    certificate: 'ana',
  }),
  sends('a certificate and a token', user({ ...certificate, token: 's3cret' }), { certificate: 'ana', ...bearer() }),
  sends('a key with no certificate', user({ 'client-key': 'absent', token: 's3cret' })),
  sends('null and empty fields', user({ token: 's3cret', as: '', exec: null, 'auth-provider': null, tokenFile: null })),
  sends(
    'impersonation',
    user({
      token: 's3cret',
      as: 'zoë 山田',
      'as-uid': '42',
      'as-groups': ['sre', 'on call, days'],
      'as-user-extra': { 'acme.example/project (eu)': ['a', 'b'], scopes: ['view'] },
    }),
    {
      ...bearer(),
      'impersonate-user': ['zoë 山田'],
      'impersonate-uid': ['42'],
      'impersonate-group': ['sre', 'on call, days'],
      'impersonate-extra-acme.example%2fproject%20%28eu%29': ['a', 'b'],
      'impersonate-extra-scopes': ['view'],
    },
  ),
  sends('oidc with a valid id-token', oidc({ 'id-token': jwt(4e9) }), bearer(jwt(4e9))),
  sends('oidc with an expired id-token', oidc({ 'id-token': jwt(1), 'refresh-token': 'first' }), bearer(RENEWED_JWT)),
  sends('oidc with only a refresh-token', oidc({ 'refresh-token': 'first' }), bearer(RENEWED_JWT)),
  sends('no credentials at all', user({}), {}, DIFFERS),
  sends("the client library's token-file", user({ 'token-file': 'token' }), bearer('from-file'), DIFFERS),
  sends(
    "the client library's tokenFile provider",
    (s) => s.use({ 'auth-provider': { name: 'tokenFile', config: { tokenFile: s.write('token', 's3cret') } } }),
    bearer(),
    DIFFERS,
  ),
  sends(
    'a provider that kubectl has dropped, with a stored token',
    user({ 'auth-provider': { name: 'gcp', config: { 'access-token': 's3cret', expiry: '2099-01-01T00:00:00Z' } } }),
    bearer(),
    DIFFERS,
  ),
  refuses('a dropped provider with no token', user({ 'auth-provider': { name: 'azure' } }), /no access-token/),
  refuses('oidc that cannot be renewed', oidc({ 'id-token': jwt(1) }), /no refresh-token\. Log in again/),
  refuses('oidc with a revoked refresh-token', oidc({ 'refresh-token': 'revoked' }), /answered 40\d invalid_/),
  refuses('an unknown auth-provider', user({ 'auth-provider': { name: 'acme' } }), /auth-provider "acme"/),
  refuses('a missing tokenFile', user({ tokenFile: 'absent' }), /tokenFile .*absent cannot be read/),
  refuses('an empty tokenFile', user({ tokenFile: 'empty' }), /tokenFile .*empty is empty/),
  refuses('a token that is a number', user({ token: 123 }), /token is wrong \(expected string/),
  refuses('a token with a line break', user({ token: 's3cret\ns3cret' }), /Remove the line break/),
  refuses('a token and a password', user({ token: 's3cret', username: 'ana' }), /both a token and a username/),
  refuses('groups with no user', user({ token: 's3cret', 'as-groups': ['sre'] }), /as-groups .* with "as"/),
  refuses('a certificate with no key', user({ 'client-certificate': 'ana.crt' }), /no client-key/),
  refuses("another certificate's key", user({ ...certificate, 'client-key-data': base64(ben.key) }), /matching pair/),
  refuses('a key as a file and as data', user({ ...certificate, 'client-key': 'ana.key' }), /both client-key and/),
  refuses('PEM that is not in base64', user({ ...certificate, 'client-key-data': ana.key }), /client-key-data.*base64/),
  refuses(
    'a missing certificate file',
    user({ 'client-certificate': 'absent', 'client-key': 'ana.key' }),
    /client-certificate .*absent cannot be read/,
  ),
];
