import { GROWTH_BYTES } from '../../../core/src/internal.js';

interface GrowableBuffer extends SharedArrayBuffer {
  grow(bytes: number): void;
}

/**
 * Shared memory that any thread may grow, up to `limit` bytes. A WebAssembly memory is for engines with no growable
 * buffer: on a 64-bit machine its guard regions take 8 GiB of addresses or more, whatever its maximum.
 */
export interface QueueMemory {
  readonly store: GrowableBuffer | WebAssembly.Memory;
  readonly limit: number;
}

const INITIAL_BYTES = 2 ** 20;
/** The kernels and ranges must fit. Results need not, so a larger queue only saves them the pipe. */
const SMALLEST_BYTES = 2 ** 24;
const LARGEST_BYTES = 2 ** 28;

const pagesFor = (bytes: number): number => Math.ceil(bytes / GROWTH_BYTES);

function reserve(limit: number): QueueMemory['store'] {
  return 'grow' in SharedArrayBuffer.prototype
    ? Reflect.construct(SharedArrayBuffer, [INITIAL_BYTES, { maxByteLength: limit }])
    : new WebAssembly.Memory({ initial: pagesFor(INITIAL_BYTES), maximum: pagesFor(limit), shared: true });
}

/** In proportion to the heap's limit, which already answers to the address space. Absent if the engine refuses. */
export function reserveQueue(heapLimit: number): QueueMemory | undefined {
  const wanted = Math.min(Math.max(pagesFor(heapLimit / 16) * GROWTH_BYTES, SMALLEST_BYTES), LARGEST_BYTES);
  for (const limit of [wanted, SMALLEST_BYTES]) {
    try {
      return { store: reserve(limit), limit };
    } catch {}
  }
  return undefined;
}

/** The buffer of a shared memory, at least `bytes` long if another thread has made it so. */
export function currentBuffer(memory: WebAssembly.Memory, bytes: number): ArrayBufferLike {
  // `buffer` can lag behind another thread's growth until this thread calls `grow` itself.
  if (memory.buffer.byteLength < bytes) memory.grow(0);
  return memory.buffer;
}

/** The queue's buffer, grown to at least `bytes`. Throws a `RangeError` if it cannot be. */
export function bufferOf({ store, limit }: QueueMemory, bytes: number): ArrayBufferLike {
  const current = (): ArrayBufferLike => ('buffer' in store ? currentBuffer(store, bytes) : store);
  if (bytes > limit) throw new RangeError(`The workers' queue cannot hold ${bytes} bytes.`);
  const target = Math.min(pagesFor(2 * bytes) * GROWTH_BYTES, limit);
  for (let length = current().byteLength; length < bytes; length = current().byteLength) {
    try {
      store.grow('buffer' in store ? pagesFor(target - length) : target);
    } catch (error) {
      // Another thread's growth can make this one's a shrinking, or too much.
      if (current().byteLength === length) throw error;
    }
  }
  return current();
}
