import { ApiError, type ExecResult } from './cluster.ts';
import { type ApiServer, errorFromResponse, readResponse, withCredentials } from './transport.ts';

const EXEC_TIMEOUT_MS = 60_000;
const MAX_OUTPUT_BYTES = 4 * 1024 * 1024;
const channels = { stdout: 1, stderr: 2, status: 3 };

interface ExitStatus {
  status: string;
  reason?: string;
  message?: string;
  details?: { causes?: { reason?: string; message?: string }[] };
}

/** Runs one `pods/exec` request to its end. Each WebSocket message starts with the number of its channel. */
export async function streamExec(server: ApiServer, path: string): Promise<ExecResult> {
  const { WebSocket } = await import('ws');
  const messages: Buffer[] = [];
  await withCredentials(server, async ({ route: { agent }, headers }) => {
    const socket = new WebSocket(server.credentials.context.url + path, 'v4.channel.k8s.io', { agent, headers });
    let deadline: NodeJS.Timeout | undefined;
    let bytes = 0;
    await new Promise((resolve, reject) => {
      const late = new ApiError(504, 'Timeout', `the command did not end in ${EXEC_TIMEOUT_MS / 1000} s`);
      deadline = setTimeout(reject, EXEC_TIMEOUT_MS, late);
      socket.on('message', (message: Buffer) => {
        messages.push(message);
        bytes += message.length;
        if (bytes > MAX_OUTPUT_BYTES) reject(new ApiError(413, 'TooLarge', 'the command printed over 4 MiB'));
      });
      socket.on('unexpected-response', (request, incoming) => {
        // The server hangs up after a refused upgrade, so the connection must not go back to the pool.
        request.shouldKeepAlive = false;
        readResponse(incoming).then((response) => reject(errorFromResponse(server, response)), reject);
      });
      socket.on('error', reject).on('close', resolve);
    }).finally(() => {
      clearTimeout(deadline);
      socket.terminate();
    });
  });
  const read = (channel: number): string =>
    Buffer.concat(
      messages.filter((message) => message[0] === channel).map((message) => message.subarray(1)),
    ).toString();
  return { stdout: read(channels.stdout), stderr: read(channels.stderr), exitCode: exitCodeOf(read(channels.status)) };
}

function exitCodeOf(statusJson: string): number {
  if (!statusJson) throw new ApiError(500, 'InternalError', 'the connection closed before the command ended');
  const { status, reason = '', message = '', details } = JSON.parse(statusJson) as ExitStatus;
  if (status === 'Success') return 0;
  const code = details?.causes?.find((cause) => cause.reason === 'ExitCode')?.message;
  if (code === undefined) throw new ApiError(500, reason, message);
  return Number(code);
}
