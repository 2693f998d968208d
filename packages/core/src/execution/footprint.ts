import type { Kernel } from '../kernel/kernel.js';

/**
 * What a system does with outer state, as far as it bears on where and when it may run. A pool reads the outer values
 * of a whole batch before it starts, and delivers the kernels' outputs when it ends.
 */
export interface Footprint {
  /** Why outer state keeps it on the main thread, if it does. */
  readonly pin: string | undefined;
  /** What to add to the reason for any other placement. */
  readonly note: string;
  /** The keys of the properties that it reads, and of those that its kernel's outputs go to. '*' stands for any. */
  readonly reads: ReadonlySet<string>;
  readonly outputs: ReadonlySet<string>;
  /** Whether anything is read for it ahead of its turn: a kernel's values, or those that are compared with the workers'. */
  readonly readsAhead: boolean;
  /** What its JavaScript does with the main thread's outer state while it runs. */
  readonly script: 'none' | 'reads' | 'writes';
  /** Which of the rows that its kernel defers must wait for the main thread. */
  readonly handsBack: Kernel['defers'];
  /** The outer variables that it reads on workers with no declared scope to check them by. */
  readonly unchecked: readonly string[];
}

const NO_KEYS: ReadonlySet<string> = /* @__PURE__ */ new Set();

export const NO_FOOTPRINT: Footprint = {
  pin: undefined,
  note: '',
  reads: NO_KEYS,
  outputs: NO_KEYS,
  readsAhead: false,
  script: 'none',
  handsBack: 'none',
  unchecked: [],
};

export function sameFootprint(a: Footprint, b: Footprint): boolean {
  const spell = (each: Footprint): string =>
    JSON.stringify(each, (_, value) => (value instanceof Set ? [...value].sort() : value));
  return spell(a) === spell(b);
}

function overlap(a: ReadonlySet<string>, b: ReadonlySet<string>): boolean {
  return a.size > 0 && b.size > 0 && (a.has('*') || b.has('*') || [...a].some((key) => b.has(key)));
}

export function changesOuterState({ script, outputs }: Footprint): boolean {
  return script === 'writes' || outputs.size > 0;
}

/** Whether the later system would miss what the earlier one changes, if they were in one batch. */
export function wouldMiss(earlier: Footprint, later: Footprint): boolean {
  return (earlier.script === 'writes' && later.readsAhead) || overlap(earlier.outputs, later.reads);
}

/** Whether the JavaScript of one could see that of the other at work. */
export function scriptsInterfere(a: Footprint, b: Footprint): boolean {
  return a.script !== 'none' && b.script !== 'none' && (a.script === 'writes' || b.script === 'writes');
}
