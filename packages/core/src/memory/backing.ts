import { SilvaError } from '../../../base/src/index.js';
import { addressSpaceLeft, LEAST_LEFT, reclaimAddressSpace, shareOfAddressSpace } from './address-space.js';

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

/** Why the engine gave no shared WebAssembly memory, and what to do about it. */
interface Shortage {
  readonly reason: string;
  readonly cure: string;
}

/** Memory that grows in place, up to `limit` bytes. */
export interface Backing {
  readonly memory?: WebAssembly.Memory;
  /** Present when `memory` is not. */
  readonly shortage?: Shortage;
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
  // With its guard regions a memory can take 8 or 10 GiB, whatever its maximum.
  if (addressSpaceLeft() < LEAST_LEFT) throw new RangeError('the memory would leave the process no addresses');
  const growTo = (bytes: number): number => memory.grow((bytes - memory.buffer.byteLength) / GROWTH_BYTES);
  return { memory, limit, buffer: () => memory.buffer, growTo };
}

function plain(initial: number, limit: number): Backing {
  const resizable = 'resize' in ArrayBuffer.prototype;
  const options = { maxByteLength: limit };
  const buffer: ResizableBuffer = Reflect.construct(ArrayBuffer, resizable ? [initial, options] : [limit]);
  return { limit, buffer: () => buffer, growTo: (bytes) => buffer.resize?.(bytes) };
}

function shortageOf(error: unknown): Shortage {
  const because = (cause: string, cure: string): Shortage => ({
    reason: `the engine gave the registry no WebAssembly memory: ${cause}`,
    cure,
  });
  if (typeof WebAssembly !== 'object')
    return because(
      'WebAssembly is not available here',
      "Run without --jitless, or outside the browser's lockdown mode.",
    );
  if (!(error instanceof RangeError)) return because(`it cannot share one (${error})`, 'Use a newer engine.');
  return addressSpaceLeft() < Infinity
    ? because(
        "the process's address space is limited",
        'Raise ulimit -v, or start Node with --disable-wasm-trap-handler.',
      )
    : because('it has none left', 'Keep fewer registries alive, or lower maxBytes.');
}

/** Asks for less and less, and throws the last refusal. */
function settle(make: typeof shared, largest: number, smallest: number): Backing {
  for (let bytes = largest; ; bytes /= 4) {
    const limit = Math.ceil(bytes / GROWTH_BYTES) * GROWTH_BYTES;
    try {
      return make(Math.min(INITIAL_BYTES, limit), limit);
    } catch (error) {
      if (bytes / 4 < smallest) throw error;
    }
  }
}

/**
 * Reserves up to `maxBytes`, which is `Infinity` if the program chose none. Where addresses are short it settles for less,
 * and then for a plain buffer.
 */
export function reserveBacking(maxBytes: number): Backing {
  const share = shareOfAddressSpace(Math.min(maxBytes, MAX_HEAP_BYTES), maxBytes < Infinity);
  const advice = 'Drop some first, or give each a lower maxBytes.';
  if (share === 0)
    throw new SilvaError('OUT_OF_MEMORY', `ulimit -v leaves no address space for another registry. ${advice}`);
  let shortage: Shortage;
  try {
    return settle(shared, share, SMALLEST_RESERVATION);
  } catch (error) {
    shortage = shortageOf(error);
  }
  if (addressSpaceLeft() < LEAST_LEFT) reclaimAddressSpace();
  try {
    return { ...settle(plain, Math.min(share, PLAIN_RESERVATION), INITIAL_BYTES), shortage };
  } catch (cause) {
    throw new SilvaError('OUT_OF_MEMORY', `The engine has no memory for another registry. ${advice}`, { cause });
  }
}
