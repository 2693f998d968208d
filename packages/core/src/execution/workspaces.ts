import type { Kernel, OuterAccess } from '../kernel/kernel.js';
import { HeapBuffer } from '../memory/buffer.js';
import type { Heap } from '../memory/heap.js';
import { alignToLine } from '../memory/layout.js';

/**
 * The workspaces of one system's kernel: one for each thread, side by side, and each on cache lines of its own. A thread
 * takes its ranges in row order, so its outputs need clearing only once a run.
 */
export class Workspaces {
  /** The bytes from one thread's workspace to the next. */
  stride = 0;
  private readonly buffer: HeapBuffer;
  private threads = 0;
  private latest = new Float64Array(0);

  constructor(heap: Heap, purpose: string) {
    this.buffer = new HeapBuffer(heap, purpose);
  }

  /** The byte address of the main thread's workspace, which is the first; 0 if the kernel needs none. */
  get address(): number {
    return this.stride === 0 ? 0 : this.buffer.address;
  }

  /** Makes room for a run, with no output stored yet. */
  open(kernel: Kernel, threads: number, listBytes: number): void {
    this.stride = alignToLine(kernel.workspaceBytes + listBytes);
    this.threads = threads;
    const first = this.buffer.reserve(this.stride * threads) / 8;
    const { f64 } = this.buffer.views;
    const doubles = (kernel.outer?.outputs ?? 0) * 2;
    for (let thread = 0; thread < threads; thread++) {
      const at = first + (thread * this.stride) / 8;
      for (let n = 0; n < doubles; n++) f64[at + n] = 0;
      if (kernel.zeroedAt >= 0) f64[at + kernel.zeroedAt / 8] = 0;
    }
  }

  /** Hands over, for each output, what the last row to store it left. */
  deliver(outer: OuterAccess): void {
    const doubles = outer.outputs * 2;
    if (this.latest.length !== doubles) this.latest = new Float64Array(doubles);
    const { latest } = this;
    const { f64 } = this.buffer.views;
    for (let thread = 0; thread < this.threads; thread++) {
      const at = (this.buffer.address + thread * this.stride) / 8;
      for (let n = 0; n < doubles; n += 2) {
        if (thread > 0 && f64[at + n] <= latest[n]) continue;
        latest[n] = f64[at + n];
        latest[n + 1] = f64[at + n + 1];
      }
    }
    outer.deliver(latest);
  }

  dispose(): void {
    this.buffer.dispose();
  }
}
