import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { KubedrillError } from './errors.ts';

function encodingOf(bytes: Buffer): string {
  // Without a byte-order mark, UTF-16 still shows in the zero half of an opening ASCII character.
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return 'utf-16le';
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** Decodes what a person saved: UTF-8 or UTF-16, with any line ending, even pasted from a web page. */
export function decodeText(bytes: Buffer, file: string): string {
  const content = new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, '\n').replaceAll('\u00a0', ' ');
  // A ConfigMap may hold the replacement character itself.
  const damaged = content.search(isUtf8(bytes) ? /\0/ : /[\uFFFD\0]/);
  if (damaged >= 0) {
    const line = content.slice(0, damaged).split('\n').length;
    throw new KubedrillError('settings', `${file}:${line}: this is neither UTF-8 nor UTF-16. Save the file as UTF-8.`);
  }
  return content;
}

export function readTextFile(file: string): string {
  return decodeText(readFileSync(file), file);
}
