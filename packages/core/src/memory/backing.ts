import { SilvaError } from '../../../base/src/index.js';

/** WebAssembly's unit of growth. */
export const GROWTH_BYTES: number = 65536;
export const MAX_HEAP_BYTES: number = 0xffff0000;

const INITIAL_BYTES = 0x100000;
const SMALLEST_RESERVATION = 0x4000000;
/** Plain buffers are for when address space is already scarce, so each takes a modest share of what is left. */
const PLAIN_RESERVATION = 0x10000000;

interface ResizableBuffer extends ArrayBuffer {
  resize?(bytes: number): void;
}

/** Memory that grows in place, up to `limit` bytes. */
export interface Backing {
  readonly memory?: WebAssembly.Memory;
  readonly limit: number;
  buffer(): ArrayBufferLike;
  growTo(bytes: number): void;
}

function shared(initial: number, limit: number): Backing {
  const memory = new WebAssembly.Memory({
    initial: initial / GROWTH_BYTES,
    maximum: limit / GROWTH_BYTES,
    shared: true,
  });
  const growTo = (bytes: number): number => memory.grow((bytes - memory.buffer.byteLength) / GROWTH_BYTES);
  return { memory, limit, buffer: () => memory.buffer, growTo };
}

function plain(initial: number, limit: number): Backing {
  const resizable = 'resize' in ArrayBuffer.prototype;
  const options = { maxByteLength: limit };
  const buffer: ResizableBuffer = Reflect.construct(ArrayBuffer, resizable ? [initial, options] : [limit]);
  return { limit, buffer: () => buffer, growTo: (bytes) => buffer.resize?.(bytes) };
}

/** Reserves up to `maxBytes`, settling for less, and then for a plain buffer, where the engine refuses. */
export function reserveBacking(maxBytes: number): Backing {
  const attempts = [
    [shared, maxBytes, SMALLEST_RESERVATION],
    [plain, Math.min(maxBytes, PLAIN_RESERVATION), INITIAL_BYTES],
  ] as const;
  let cause: unknown;
  for (const [make, largest, smallest] of attempts) {
    for (let bytes = largest; bytes === largest || bytes >= smallest; bytes /= 4) {
      const limit = Math.ceil(bytes / GROWTH_BYTES) * GROWTH_BYTES;
      try {
        return make(Math.min(INITIAL_BYTES, limit), limit);
      } catch (error) {
        cause = error;
      }
    }
  }
  throw new SilvaError('OUT_OF_MEMORY', 'The engine has no memory for another registry. Drop some first.', { cause });
}
