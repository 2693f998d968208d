import type { Cells } from '../access/cells.js';
import { sourceOf } from '../access/row-loop.js';
import { RowVisitor } from '../access/row-visitor.js';
import type { CommandLog } from '../commands/log.js';
import {
  type KernelFunction,
  RECORD_BLOCKS,
  RECORD_DEFERRED,
  RECORD_IDS,
  RECORD_PAGE,
  recordWords,
} from '../kernel/kernel.js';
import { PAGE_ROWS } from '../memory/layout.js';
import type { Views } from '../memory/views.js';
import type { IndexReader } from '../neighbours/reader.js';
import type { SharedIndex } from '../neighbours/shared-index.js';
import type { Entity } from '../schema/entity.js';
import { type FrameTime, Invocation } from '../system/context.js';
import type { System } from '../system/system.js';
import { KernelRunner } from './kernel-runner.js';
import { indexReachOf } from './reaches.js';
import { Directory, systemLookup } from './system-lookup.js';

/**
 * A chunk system's chunks end on multiples of this many words, and so must its ranges. It then sees the same chunks
 * however its work is split.
 */
export const CHUNK_WORDS: number = 16;

/** A runner that also has the system's function, for the rows that no kernel runs. */
export class SystemRunner extends KernelRunner {
  private readonly system: System;
  private readonly visitor: RowVisitor;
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
    super(views);
    const { args } = system.selection;
    this.system = system;
    this.stride = recordWords(args.length);
    this.directories = args.map(({ kind }, n) => (kind === 'lookup' ? new Directory(cells[n]) : undefined));
    const lookups = this.directories.map((directory) => directory && systemLookup(directory));
    this.visitor = new RowVisitor(views, args, cells, lookups, system.chunked ? undefined : sourceOf(system.run));
    this.invocation = new Invocation(system.name, this.visitor, log, onMainThread);
    this.id = this.invocation.id;
    this.visitor.context = this.invocation.context;
    args.forEach((arg, n) => {
      const attached = indexReachOf(arg)?.attach(views, this.visitor, indexes[n]);
      this.readers[n] = attached?.[0];
      if (attached) this.visitor.values[n] = attached[1];
    });
  }

  override get entity(): Entity {
    return this.visitor.entity;
  }

  override run(time: FrameTime, list: number, from: number, to: number, tracked: number): boolean {
    return this.invoke(this.kernel, 0, time, list, from, to, tracked);
  }

  /** Runs the rows that `run` left of the same positions, on whichever thread. */
  runDeferred(time: FrameTime, list: number, from: number, to: number, tracked: number): void {
    this.invoke(undefined, RECORD_DEFERRED, time, list, from, to, tracked);
  }

  private invoke(
    kernel: KernelFunction | undefined,
    mask: number,
    time: FrameTime,
    list: number,
    from: number,
    to: number,
    tracked: number,
  ): boolean {
    const { invocation } = this;
    invocation.begin(time);
    try {
      return this.walk(kernel, mask, time, invocation.key, list, from, to, tracked);
    } finally {
      invocation.running = false;
    }
  }

  protected override runScript(record: number, mask: number, from: number, to: number, tracked: number): void {
    const { visitor, directories, system } = this;
    const { i32 } = this.views;
    visitor.base = i32[record + RECORD_PAGE] * PAGE_ROWS;
    visitor.ids = i32[record + RECORD_IDS] >>> 2;
    for (let n = 0; n < directories.length; n++) {
      const directory = directories[n];
      visitor.blocks[n] = i32[record + RECORD_BLOCKS + n] >>> 2;
      directory?.open(visitor.blocks[n]);
      this.readers[n]?.open(visitor.blocks[n] << 2);
    }
    visitor.prepare(tracked);
    if (!system.chunked) {
      visitor.runRows(system.run, i32, mask, from, to);
      return;
    }
    for (let row = from * 32; row < to * 32; ) {
      const limit = Math.min(to * 32, (row | (CHUNK_WORDS * 32 - 1)) + 1);
      row = visitor.nextChunk(system.run, i32, mask, row, limit);
    }
  }
}
