// A prompt like the terminal game's, which asks the cluster for its version at each line.
import { createInterface } from 'node:readline';
import { connect } from '../../../src/cluster/connect.ts';

const connection = connect('drill');
const lines = createInterface({ input: process.stdin, output: process.stdout, prompt: 'ready> ' });
lines.prompt();
for await (const line of lines) {
  if (line === 'quit') break;
  console.log(`[${line}] ${await connection.namespace('sandbox').version()} raw=${process.stdin.isRaw}`);
  lines.prompt();
}
lines.close();
connection.close();
