interface Usual {
  /** The symptoms that call for this list. */
  signs: readonly string[];
  /** Other concepts that a text may hold and still say no more than the signs. */
  beside: readonly string[];
  /** What an engineer would suspect first, most likely first, in words that find the cause in any catalog. */
  causes: readonly string[];
}

/** The usual causes of very common symptoms. Authors leave such symptoms out of `says`, so ranking cannot help. */
export const usual: readonly Usual[] = [
  {
    signs: ['restarting', 'crashing'],
    beside: ['all', 'stuck', 'killed'],
    causes: [
      'a required environment variable is missing',
      'the memory limit is too low',
      'memory leak',
      'the liveness probe has a wrong port',
      'liveness kills it before it has finished starting',
      'there is no foreground process',
      'segfault',
      'something sends it a SIGKILL',
      'it writes to a read-only filesystem',
    ],
  },
  {
    signs: ['exit137'],
    beside: ['ended', 'killed', 'restarting', 'crashing'],
    causes: ['the memory limit is too low', 'memory leak', 'something sends it a SIGKILL'],
  },
];
