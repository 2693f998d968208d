import type { Cells } from '../access/cells.js';
import { sourceOf } from '../access/row-loop.js';
import { Runner } from '../access/runner.js';
import type { CommandLog } from '../commands/log.js';
import { PAGE_ROWS, PAGE_WORDS, WORD_SHIFT } from '../memory/layout.js';
import type { Views } from '../memory/views.js';
import type { IndexReader } from '../neighbours/reader.js';
import type { SharedIndex } from '../neighbours/shared-index.js';
import type { Entity } from '../schema/entity.js';
import { type FrameTime, Invocation } from './context.js';
import { type KernelFunction, RECORD_BLOCKS, RECORD_DEFERRED, RECORD_IDS, RECORD_PAGE, recordWords } from './kernel.js';
import { indexReachOf } from './reaches.js';
import type { System } from './system.js';
import { Directory, systemLookup } from './system-lookup.js';

/**
 * A chunk system's chunks end on multiples of this many words, and so must its ranges. It then sees the same chunks
 * however its work is split.
 */
export const CHUNK_WORDS: number = 16;

/** Runs ranges of one system's work list on one thread. */
export class Task {
  kernel: KernelFunction | undefined = undefined;
  /** The byte address of this thread's workspace for the kernel, or 0. */
  workspace = 0;
  /** Whether the rows that the kernel defers are left in the records for `runDeferred`, instead of being run at once. */
  leavesDeferred = false;
  private readonly system: System;
  private readonly views: Views;
  private readonly stride: number;
  private readonly runner: Runner;
  private readonly invocation: Invocation;
  private readonly directories: readonly (Directory | undefined)[];
  private readonly readers: (IndexReader | undefined)[] = [];

  constructor(
    system: System,
    views: Views,
    cells: readonly Cells[],
    log: CommandLog,
    onMainThread: boolean,
    indexes: readonly (SharedIndex | undefined)[] = [],
  ) {
    const { args } = system.selection;
    this.system = system;
    this.views = views;
    this.stride = recordWords(args.length);
    this.directories = args.map(({ kind }, n) => (kind === 'lookup' ? new Directory(cells[n]) : undefined));
    const lookups = this.directories.map((directory) => directory && systemLookup(directory));
    this.runner = new Runner(views, args, cells, lookups, system.chunked ? undefined : sourceOf(system.run));
    this.invocation = new Invocation(system.name, this.runner, log, onMainThread);
    this.runner.context = this.invocation.context;
    args.forEach((arg, n) => {
      const attached = indexReachOf(arg)?.attach(views, this.runner, indexes[n]);
      this.readers[n] = attached?.[0];
      if (attached) this.runner.values[n] = attached[1];
    });
  }

  /** The entity that was being visited when `run` threw. */
  get entity(): Entity {
    return this.runner.entity;
  }

  /** The page of a position in the work list at the block `list`. */
  pageAt(list: number, position: number): number {
    return this.views.i32[list + (position >> WORD_SHIFT) * this.stride + RECORD_PAGE];
  }

  /** Runs the positions `from..to-1` of the work list at the block `list`, and returns whether it left any rows. */
  run(time: FrameTime, list: number, from: number, to: number, tracked: number): boolean {
    return this.walk(this.kernel, 0, time, list, from, to, tracked);
  }

  /** Runs the rows that `run` left of the same positions, on whichever thread. */
  runDeferred(time: FrameTime, list: number, from: number, to: number, tracked: number): void {
    this.walk(undefined, RECORD_DEFERRED, time, list, from, to, tracked);
  }

  /** Without a kernel, JavaScript runs the rows of the bitset at the offset `mask` in each record. */
  private walk(
    kernel: KernelFunction | undefined,
    mask: number,
    time: FrameTime,
    list: number,
    from: number,
    to: number,
    tracked: number,
  ): boolean {
    const { invocation, stride, workspace, leavesDeferred } = this;
    const { i32 } = this.views;
    const { dt, frame, tick } = time;
    let left = false;
    invocation.begin(time);
    try {
      for (let record = from >> WORD_SHIFT; record * PAGE_WORDS < to; record++) {
        const at = list + record * stride;
        const first = Math.max(i32[at + stride - 2], from - record * PAGE_WORDS);
        const last = Math.min(i32[at + stride - 1], to - record * PAGE_WORDS);
        if (first >= last) continue;
        if (kernel === undefined) {
          this.runScript(at, at + mask, first, last, tracked);
        } else if (kernel(at << 2, first, last, dt, frame, tick, invocation.key, tracked, workspace) === 0) {
          if (leavesDeferred) i32.fill(0, at + RECORD_DEFERRED + first, at + RECORD_DEFERRED + last);
        } else if (leavesDeferred) {
          left = true;
        } else {
          this.runScript(at, at + RECORD_DEFERRED, first, last, tracked);
        }
      }
    } finally {
      invocation.running = false;
    }
    return left;
  }

  private runScript(record: number, mask: number, from: number, to: number, tracked: number): void {
    const { runner, directories, system } = this;
    const { i32 } = this.views;
    runner.base = i32[record + RECORD_PAGE] * PAGE_ROWS;
    runner.ids = i32[record + RECORD_IDS] >>> 2;
    for (let n = 0; n < directories.length; n++) {
      const directory = directories[n];
      runner.blocks[n] = i32[record + RECORD_BLOCKS + n] >>> 2;
      if (directory !== undefined) directory.at = runner.blocks[n];
      this.readers[n]?.open(runner.blocks[n] << 2);
    }
    runner.prepare(tracked);
    if (!system.chunked) {
      runner.runRows(system.run, i32, mask, from, to);
      return;
    }
    for (let row = from * 32; row < to * 32; ) {
      const limit = Math.min(to * 32, (row | (CHUNK_WORDS * 32 - 1)) + 1);
      row = runner.nextChunk(system.run, i32, mask, row, limit);
    }
  }
}
