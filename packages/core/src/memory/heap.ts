import { SilvaError } from '../../../base/src/index.js';
import { type Backing, GROWTH_BYTES, MAX_HEAP_BYTES, reserveBacking } from './backing.js';
import { alignToLine, LINE_BYTES } from './layout.js';
import { Views } from './views.js';

/** A registry's memory and its allocator. Only the main thread allocates. Blocks come back with stale contents. */
export class Heap extends Views {
  /** Bytes handed out and not yet freed. */
  used = 0;
  readonly backing: Backing;
  private readonly maxBytes: number;
  /** Where untouched memory begins. Address 0 stands for "no block", so the first line is never handed out. */
  private top = LINE_BYTES;
  /** Free addresses by size. A component asks for the same size again and again, so most requests end here. */
  private readonly bins = new Map<number, number[]>();
  private merged = true;

  constructor(maxBytes: number) {
    const backing = reserveBacking(maxBytes);
    super(backing.memory, backing.buffer());
    this.backing = backing;
    this.maxBytes = Math.min(maxBytes, MAX_HEAP_BYTES);
  }

  /** Returns a block: a byte address divided by 4. `purpose` names the asker in the error. */
  allocate(size: number, purpose: string): number {
    const bytes = alignToLine(size);
    const address = this.bins.get(bytes)?.pop() ?? this.split(bytes) ?? this.extend(bytes, purpose);
    this.used += bytes;
    return address >>> 2;
  }

  free(block: number, size: number): void {
    if (block === 0) return;
    const bytes = alignToLine(size);
    this.used -= bytes;
    this.merged = false;
    this.bin(block * 4, bytes);
  }

  private bin(address: number, bytes: number): void {
    const bin = this.bins.get(bytes);
    if (bin) bin.push(address);
    else this.bins.set(bytes, [address]);
  }

  /** Cuts the request from the smallest free span that holds it, merging neighbours first if none does. */
  private split(bytes: number): number | undefined {
    let best = Infinity;
    for (const [size, bin] of this.bins) {
      if (bin.length === 0) this.bins.delete(size);
      else if (size >= bytes && size < best) best = size;
    }
    const address = this.bins.get(best)?.pop();
    if (address === undefined) return !this.merged && this.merge() ? this.split(bytes) : undefined;
    if (best > bytes) this.bin(address + bytes, best - bytes);
    return address;
  }

  private merge(): true {
    const spans = [...this.bins].flatMap(([size, bin]) => bin.map((address) => [address, address + size]));
    spans.sort((a, b) => a[0] - b[0]);
    this.bins.clear();
    spans.forEach(([start, end], index) => {
      if (spans[index + 1]?.[0] === end) spans[index + 1][0] = start;
      else if (end === this.top) this.top = start;
      else this.bin(start, end - start);
    });
    this.merged = true;
    return true;
  }

  private extend(bytes: number, purpose: string): number {
    const end = this.top + bytes;
    const refuse = (limit: string): never => {
      throw new SilvaError('OUT_OF_MEMORY', `${bytes} more bytes for ${purpose} would pass ${limit} destroy entities.`);
    };
    if (end > this.maxBytes) refuse(`the registry's limit of ${this.maxBytes}. Raise maxBytes, or`);
    // Growing costs milliseconds, so it doubles where it can.
    if (
      end > this.bytes &&
      (end > this.backing.limit || !(this.grow(Math.max(end, this.bytes * 2)) || this.grow(end)))
    ) {
      refuse('what the engine gives this registry. Set maxBytes to ask for more, keep fewer registries, or');
    }
    this.top = end;
    return end - bytes;
  }

  private grow(bytes: number): boolean {
    try {
      this.backing.growTo(Math.min(Math.ceil(bytes / GROWTH_BYTES) * GROWTH_BYTES, this.backing.limit));
    } catch {
      return false;
    }
    this.attach(this.backing.buffer());
    return true;
  }
}
