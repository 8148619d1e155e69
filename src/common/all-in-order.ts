/**
 * Like `Promise.all`, but it fails with the error of the earliest promise in the list, not of the fastest.
 * So requests that run side by side give the error that they would give one after the other.
 */
export async function allInOrder<T extends readonly unknown[] | []>(
  promises: T,
): Promise<{ -readonly [Index in keyof T]: Awaited<T[Index]> }> {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}
