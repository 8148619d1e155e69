import { expect, onTestFailed, onTestFinished } from 'vitest';
import { freePort } from '../support/free-port.ts';
import { launch, scratchFolder } from '../support/program.ts';
import { companyProxy, selfSigned } from './proxy.ts';
import { SlackStandIn, tokens } from './stand-in.ts';

const SLACK_HOSTS = ['', 'wss-primary.', 'hooks.', 'files.'].map((prefix) => `${prefix}slack.invalid`);

/** With `proxied`, only a proxy that asks for a password can reach it, and only over TLS. */
export async function standIn({ proxied = false } = {}) {
  const tls = proxied ? selfSigned(SLACK_HOSTS) : undefined;
  const slack = await new SlackStandIn().start(tls);
  onTestFinished(() => slack.stop());
  const proxy = tls && (await companyProxy(SLACK_HOSTS.map((host) => [`${host}:443`, slack.port])));
  const network = tls && { HTTPS_PROXY: proxy.url, NODE_EXTRA_CA_CERTS: tls.file };
  return { slack, proxy, env: { SLACK_API_URL: `${slack.url}/api/`, SLACK_BOT_TOKEN: tokens.bot, ...network } };
}

/** `kubedrill serve`, connected to a stand-in for Slack. */
export async function workspace({ mode = 'socket', proxied = false, grid = false, env: settings = {} } = {}) {
  const { slack, proxy, env: forSlack } = await standIn({ proxied });
  if (grid) slack.enterprise = 'E1';
  const [port, statusPort] = await Promise.all([freePort(), freePort()]);
  if (mode === 'http') slack.botUrl = `http://127.0.0.1:${port}/slack/events`;
  const transport =
    mode === 'http' ? { SLACK_SIGNING_SECRET: tokens.signingSecret, PORT: port } : { SLACK_APP_TOKEN: tokens.app };
  const env = {
    ...forSlack,
    ...transport,
    KUBEDRILL_METRICS_PORT: statusPort,
    KUBEDRILL_DB: `${scratchFolder()}/bot.db`,
    ...settings,
  };

  /** Starts the bot, or starts it again on the same database. */
  async function serve() {
    const bot = launch(['serve'], { env });
    onTestFailed(() => console.error(`The bot's log:\n${bot.stdout}${bot.stderr}`));
    await expect.poll(() => bot.stdout + bot.stderr).toContain('"message":"ready"');
    return bot;
  }

  /** The first message from the bot that matches, among those that come after `action` begins. */
  async function after(action, pattern) {
    const seen = slack.messages.length;
    await action();
    const fresh = () => slack.messages.slice(seen).filter((message) => !message.typedBy);
    await expect.poll(() => fresh().map(({ words }) => words)).toContainEqual(expect.stringMatching(pattern));
    return fresh().find(({ words }) => pattern.test(words));
  }

  return {
    slack,
    proxy,
    env,
    serve,
    bot: await serve(),
    after,
    ask: (line, pattern = /./, who = {}) => after(() => slack.type(line, who), pattern),
    choose: (message, label, pattern = /./, who = {}) => after(() => slack.choose(message, label, who), pattern),
    /** The status and the body of one of the bot's own routes. */
    get: (path) =>
      fetch(`http://127.0.0.1:${statusPort}${path}`).then(
        async (response) => `${response.status} ${await response.text()}`,
      ),
  };
}
