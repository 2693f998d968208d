import { FOLD, RECORD_ADDENDS } from '../kernel/kernel.js';
import { HeapBuffer } from '../memory/buffer.js';
import type { Heap } from '../memory/heap.js';
import { PAGE_ROWS } from '../memory/layout.js';
import type { SystemRunner } from './system-runner.js';
import type { WorkList } from './work-list.js';

/**
 * What each row adds to singletons, in a run that is split between threads. Floating-point sums depend on their order, so
 * the threads only store these, and the main thread adds them up in row order afterwards.
 */
export class Addends {
  private readonly buffer: HeapBuffer;
  private readonly work: WorkList;
  private pending = false;

  constructor(heap: Heap, work: WorkList, purpose: string) {
    this.buffer = new HeapBuffer(heap, purpose);
    this.work = work;
  }

  /** With 0 bytes a row, the kernel adds as it goes. */
  open(rowBytes: number): void {
    const { work, buffer } = this;
    const pageBytes = rowBytes * PAGE_ROWS;
    const first = rowBytes === 0 ? 0 : buffer.reserve(work.records * pageBytes);
    for (let record = 0; record < work.records; record++)
      buffer.views.i32[work.recordAt(record) + RECORD_ADDENDS] = first + record * pageBytes;
    this.pending = rowBytes > 0;
  }

  /** Adds them up with the runner's kernel. A run that failed has no runner, and its addends are dropped. */
  close(runner: SystemRunner | undefined): void {
    const { work } = this;
    for (let record = 0; this.pending && runner && record < work.records; record++)
      runner.kernel?.(
        work.recordAt(record) << 2,
        work.fromOf(record),
        work.toOf(record),
        0,
        0,
        0,
        0,
        FOLD,
        runner.workspace,
      );
    this.pending = false;
  }

  dispose(): void {
    this.buffer.dispose();
  }
}
