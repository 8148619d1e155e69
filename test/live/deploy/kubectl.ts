// An admin's kubectl that does not block this process, in which the stand-in for Slack must go on answering the bot.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { admin, kubectlProgram } from '../access.ts';

function start(args) {
  const options = { env: { ...process.env, KUBECONFIG: admin.kubeconfig }, maxBuffer: 2 ** 26 };
  return promisify(execFile)(kubectlProgram, ['--context', admin.context, ...args], options);
}

/** The line is split at its spaces, and further arguments are passed whole. */
export const kubectl = async (line, ...args) => (await start([...line.split(' '), ...args])).stdout;

export const list = async (line, ...args) => JSON.parse(await kubectl(`get -o json ${line}`, ...args)).items;

/** A kubectl that runs until the test ends. */
export function kubectlProcess(line) {
  const running = start(line.split(' '));
  running.catch(() => undefined);
  onTestFinished(() => void running.child.kill());
  return running.child;
}
