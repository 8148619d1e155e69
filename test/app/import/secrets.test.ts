import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { core, deployment, env, importedWeb } from './support.ts';

const PASSWORD = 'Hunter-2x9';
const FILLED = '$(GENERATED_PASSWORD)';
const valueFrom = { secretKeyRef: { name: 'web-passwords', key: 'password' } };
const base64 = (text) => Buffer.from(text).toString('base64');

function expectNoCopy({ written, printed }, value = PASSWORD) {
  for (const spelling of [value, base64(value)]) expect(written + printed).not.toContain(spelling);
}

test('a Secret keeps its keys and nothing else', async () => {
  const metadata = { annotations: { note: PASSWORD } };
  const app = await importedWeb(
    {},
    core('Secret', 'db', {
      metadata,
      data: { password: base64(PASSWORD) },
      stringData: { url: `https://${PASSWORD}.invalid` },
    }),
    core('Secret', 'tls', { type: 'kubernetes.io/tls', data: { 'tls.key': base64(PASSWORD) } }),
  );
  expect(app.get('Secret', 'db')).toEqual(core('Secret', 'db', { stringData: { password: '', url: '' } }));
  expect(app.get('Secret', 'tls')).toEqual(core('Secret', 'tls', { type: 'Opaque', stringData: { 'tls.key': '' } }));
  expect(app.printed).toMatch(/hold something else.* secret\/db: url - secret\/tls: tls.key/);
  expectNoCopy(app);
});

test.for([
  ['DB_PASSWORD', 'two words'],
  ['DB_PASS', '123456'],
  ['apiKey', '$ecr3t!'],
  ['STRIPE_KEY', 'a1b2c3d4e5f6g7'],
  ['ANY', '-----BEGIN RSA PRIVATE KEY-----\nAAAA\n-----END RSA PRIVATE KEY-----'],
])('the variable %s is read from a Secret', async ([name, value]) => {
  const app = await importedWeb({ container: { env: [{ name, value }] } });
  expect(app.container('web').env).toEqual([{ name, valueFrom }]);
  expect(app.get('Secret', 'web-passwords').stringData).toEqual({ password: '' });
  expectNoCopy(app, value);
});

test.for([
  'postgres://app:PW@db:5432/app',
  'redis://:PW@cache',
  'app:PW@tcp(db:3306)/app',
  'Server=db;Password=PW;Database=app',
  'host=db password=PW sslmode=disable',
  'https://api.invalid/?api_key=PW&x=1',
  '-Xmx1g -Dspring.datasource.password=PW -Dx=1',
  '{"user": "app", "password": "PW"}',
  'redis-server --requirepass PW',
  'mysqladmin ping -uroot -pPW',
  "CREATE USER app WITH PASSWORD 'PW';",
])('the password in %s is filled in from a Secret', async (form) => {
  const [before, after] = [PASSWORD, FILLED].map((value) => form.replace('PW', value));
  const app = await importedWeb({ container: { env: env({ A: before }), args: [before] } });
  expect(app.container('web')).toMatchObject({
    env: [{ name: 'GENERATED_PASSWORD', valueFrom }, ...env({ A: after })],
    args: [after],
  });
  expectNoCopy(app);
});

test('settings that only speak of a password stay as they are', async () => {
  const variables = env({
    ...{
      ALLOW_EMPTY_PASSWORD: 'yes',
      PASSWORD_FILE: '/run/a',
      TOKEN_TTL: '3600',
      DB_PASSWORD: '$(OTHER)',
      SORT_KEY: 'name',
    },
    ...{ JWT_SECRET: 'jwt', PRIVATE_KEY: '/keys/a.pem', URL: 'postgres://app:$(PW)@db/app', BYPASS: 'cache' },
  });
  const data = {
    'run.sh': `aux="\${ROOT_PASSWORD:-}"\nexport PASSWORD=$(cat /a)\nmysql -p"$aux"\nPASSWORD=$aux\necho "password: not set"`,
    'app.js': 'const password = process.env.PASSWORD;\nconst token = header;',
    'nginx.conf': 'proxy_pass http://web;',
    'server.properties': 'password="password-placeholder"',
  };
  const app = await importedWeb(
    { container: { env: variables } },
    core('ConfigMap', 'files', { data }),
    core('Secret', 'jwt'),
  );
  expect(app.container('web').env).toEqual(variables);
  expect(app.get('ConfigMap', 'files').data).toEqual(data);
});

test.for([PASSWORD, 'correcthorse'])("a copy of the Secret's value %s is found under any name", async (password) => {
  const readinessProbe = { httpGet: { port: 80, path: `/?k=${password}`, httpHeaders: env({ 'X-Key': password }) } };
  const app = await importedWeb(
    { container: { env: env({ A: `x ${password} y` }), args: ['-w', password], readinessProbe } },
    core('ConfigMap', 'users', { data: { list: `admin ${password}` } }),
    core('Secret', 'db', { data: { password: base64(`${password}\n`) } }),
  );
  expectNoCopy(app, password);
});

test('a password that is also a name is replaced only where it is the password', async () => {
  const app = await importedWeb({
    container: { env: env({ DB_PASSWORD: 'wordpress', DB_USER: 'wordpress', DIR: '/opt/wordpress' }) },
  });
  expect(app.container('web').env).toEqual([
    { name: 'DB_PASSWORD', valueFrom },
    ...env({ DB_USER: 'wordpress', DIR: '/opt/wordpress' }),
  ]);
});

test('a well-known default stays only if no other workload is given a password', async () => {
  const container = { env: env({ POSTGRES_PASSWORD: 'postgres' }) };
  const alone = await importedWeb({ container });
  expect(alone.container('web').env).toEqual(container.env);
  expect(alone.printed).toContain('This password was copied');
  expect((await importedWeb({ container }, deployment('db', { container }))).container('web').env[0].valueFrom).toEqual(
    valueFrom,
  );
});

test("a probe's command gets the same words as before, with the new password", async () => {
  const command = ['printf', '%s|', `--password=${PASSWORD}`, 'a "b" $HOME `c` \\d'];
  const app = await importedWeb({ container: { livenessProbe: { exec: { command } } } });
  const [program, ...args] = app.container('web').livenessProbe.exec.command;
  const output = execFileSync(program, args, { env: { PATH: process.env.PATH, GENERATED_PASSWORD: 'new' } });
  expect(String(output)).toBe('--password=new|a "b" $HOME `c` \\d|');
});

test("a ConfigMap's keys with passwords move to a Secret, and pods get the same variables and files", async () => {
  const data = { DB_PASSWORD: PASSWORD, 'app.ini': `host = web.default.svc\npassword = ${PASSWORD}\n`, MODE: 'fast' };
  const [name, moved] = ['settings', 'settings-passwords'];
  const items = ['app.ini', 'MODE'].map((key) => ({ key, path: key }));
  const container = {
    env: [{ name: 'A', valueFrom: { configMapKeyRef: { name, key: 'DB_PASSWORD' } } }],
    envFrom: [{ prefix: 'X_', configMapRef: { name } }],
  };
  const volumes = [
    { name: 'all', configMap: { name, defaultMode: 0o555 } },
    { name: 'some', configMap: { name, items } },
  ];
  const app = await importedWeb({ container, pod: { volumes } }, core('ConfigMap', name, { data }));
  expect(app.get('ConfigMap', name).data).toEqual({ MODE: 'fast' });
  expect(app.get('Secret', moved).stringData).toEqual({
    DB_PASSWORD: '',
    'app.ini': 'host = web.{namespace}.svc\npassword = {generated}\n',
  });
  expect(app.container('web').env).toEqual([
    { name: 'A', valueFrom: { secretKeyRef: { name: moved, key: 'DB_PASSWORD' } } },
  ]);
  expect(app.container('web').envFrom).toEqual([...container.envFrom, { prefix: 'X_', secretRef: { name: moved } }]);
  expect(app.pod('web').volumes.map(({ projected }) => projected)).toEqual([
    { defaultMode: 0o555, sources: [{ configMap: { name } }, { secret: { name: moved } }] },
    { sources: [{ configMap: { name, items: [items[1]] } }, { secret: { name: moved, items: [items[0]] } }] },
  ]);
  expectNoCopy(app);
});
