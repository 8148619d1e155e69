import { clearLine, cursorTo, type Interface } from 'node:readline';
import { type Chat, TERMINAL_CHANNEL } from '../reply/chat.ts';
import type { Reply } from '../reply/reply.ts';
import { render } from './render.ts';

const MAX_WIDTH = 110;

/** The terminal, as a chat with one channel and one person. */
export class Screen implements Chat {
  readonly output: NodeJS.WriteStream;
  readonly #colour: boolean;
  /** Set while someone may be typing. */
  prompt: Interface | undefined;
  /** What came while another program had the terminal. */
  #held: Reply[] | undefined;

  constructor(output: NodeJS.WriteStream, colour: boolean) {
    this.output = output;
    this.#colour = colour;
  }

  /** Shows nothing until the function that it returns is called. */
  hold(): () => void {
    const held: Reply[] = [];
    this.#held = held;
    return () => {
      this.#held = undefined;
      for (const content of held) this.show(content);
    };
  }

  show(content: Reply): void {
    if (this.#held) return void this.#held.push(content);
    const { output, prompt } = this;
    const width = output.isTTY ? Math.min(output.columns || MAX_WIDTH, MAX_WIDTH) : undefined;
    // A page can come while someone is typing, so their line is put back below it.
    if (prompt) {
      cursorTo(output, 0);
      clearLine(output, 0);
    }
    output.write(render(content, { colour: this.#colour, width }));
    prompt?.prompt(true);
  }

  post = async (_: string, content: Reply): Promise<void> => this.show(content);
  serves = (channel: string): boolean => channel === TERMINAL_CHANNEL;
  timeZoneOf = async (): Promise<string> => new Intl.DateTimeFormat().resolvedOptions().timeZone;
  personWithEmail = async (): Promise<undefined> => undefined;
  /** Accepts any group name, because the terminal notifies nobody. */
  group = async (handle: string): Promise<{ id: string; handle: string }> => ({ id: handle, handle });
}
