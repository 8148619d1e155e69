import { setFlagsFromString } from 'node:v8';

/** For a process that runs for months in a small pod. These are the flags that still take effect after the start. */
export function saveMemory(): void {
  // On a large machine, V8 lets garbage grow to several times what is in use.
  setFlagsFromString('--heap-growing-percent=10');
  // Under load, it also doubles the space for new objects until that takes 32 MiB.
  setFlagsFromString('--semi-space-growth-factor=1');
  // This saves about a tenth of the memory. The bot still answers far faster than Slack can send.
  setFlagsFromString('--optimize-for-size');
  // Optimising the chart renderer costs a second and 60 MiB, and makes it no faster.
  setFlagsFromString('--no-wasm-dynamic-tiering');
  setFlagsFromString('--no-wasm-tier-up');
}
