import type { Heap } from './heap.js';
import type { Views } from './views.js';

/** Memory that grows on demand. Its contents are lost when it moves. */
export interface GrowingBlock {
  readonly views: Views;
  /** Makes the block at least this long, and returns its byte address. */
  reserve(bytes: number): number;
}

/** A stretch of the heap that grows on demand, and keeps nothing when it does. */
export class HeapBuffer implements GrowingBlock {
  readonly views: Heap;
  /** In bytes; 0 until something is reserved. */
  address = 0;
  private readonly purpose: string;
  private bytes = 0;

  constructor(heap: Heap, purpose: string) {
    this.views = heap;
    this.purpose = purpose;
  }

  reserve(bytes: number): number {
    if (bytes <= this.bytes) return this.address;
    const size = Math.max(bytes, Math.ceil(this.bytes * 1.25));
    this.dispose();
    this.address = this.views.allocate(size, this.purpose) * 4;
    this.bytes = size;
    return this.address;
  }

  dispose(): void {
    this.views.free(this.address / 4, this.bytes);
    this.address = this.bytes = 0;
  }
}
