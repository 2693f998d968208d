/**
 * Calls `use` once the Web Lock is free, and holds it until the result settles. Without Web Locks it resolves at once.
 */
export async function withLock(name: string, use: () => unknown): Promise<void> {
  await globalThis.navigator?.locks?.request(name, use).catch(() => {});
}

/** Takes a lock that only this worker's end releases. */
export function holdLock(name: string): Promise<unknown> {
  return new Promise((held) => withLock(name, () => new Promise(() => held(true))).then(held));
}
