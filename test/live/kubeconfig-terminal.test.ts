// It uses no sandbox. It is here because it needs Linux, whose `script` gives a program a terminal.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { setUp } from '../cluster/kubeconfig/setup.ts';

test.each(['IfAvailable', 'Always'])(
  'with %s, a plugin borrows the terminal from the prompt',
  async (interactiveMode) => {
    const setup = await setUp();
    const first = 'printf "Password: " >&2; read -r typed; echo "$typed" >"$HOME/typed"';
    setup.use(setup.plugin({ interactiveMode }, { first }));
    const command = `"${process.execPath}" test/cluster/kubeconfig/prompt.ts`;
    const terminal = spawn('script', ['-qec', command, '/dev/null'], { env: setup.env });
    const exited = once(terminal, 'close');
    onTestFinished(() => void terminal.kill());
    let screen = '';
    terminal.stdout.on('data', (chunk) => (screen += chunk));
    async function typeAfter(shown: string, line: string) {
      await expect.poll(() => screen, { timeout: 60_000 }).toContain(shown);
      terminal.stdin.write(`${line}\r`);
    }

    await typeAfter('ready> ', 'one');
    await typeAfter('Password: ', 's3cret');
    await typeAfter('[one] v1.36.0 raw=true', 'two');
    await typeAfter('[two] v1.36.0', 'quit');
    expect(await exited).toEqual([0, null]);
    expect(setup.read('typed')).toBe('s3cret\n');
    expect(screen).not.toContain('[s3cret]');
    expect(setup.runs()).toMatchObject([{ info: { spec: { interactive: true } } }]);
  },
);
