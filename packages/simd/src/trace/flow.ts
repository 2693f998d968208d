import type { Graph } from '../ir/graph.js';
import { type Cell, conjuncts, type Node } from '../ir/node.js';
import type { Loop, Statement } from '../ir/program.js';
import { type Definite, merge, UNDEFINED, type Value } from './values.js';

/** Something that assignments change. One with no `initial` value holds nothing until it is assigned. */
export interface Slot {
  readonly initial?: Value;
  /** The slot means nothing on a path where this one has no value. */
  readonly owner?: Slot;
  /** Whether it outlives the round of a loop in which it first gets a value. */
  readonly lasting?: boolean;
}

/** The rows that have come one way through the function, and what they have assigned. */
export interface Path {
  readonly live: Node;
  readonly slots: Map<Slot, Value>;
}

/** Thrown when no row is left on the current path, to abandon what remains of it. */
const ENDED = { ended: true };

/** Follows all the paths through a function, and joins them by selecting between their values. */
export class Flow {
  path: Path;
  /** The rows that have been left to JavaScript. */
  deferred: Node;
  /** How many paths have jumped and not yet been joined. */
  jumps = 0;
  /** The statements so far of the function, or of the innermost loop. Conditions in a loop take its lanes for granted. */
  sequence: Statement[] = [];
  loop: Loop | undefined = undefined;
  /** What is known of every row on the path, besides what `live` says. */
  private given: Node;

  constructor(private readonly graph: Graph) {
    this.path = { live: graph.always, slots: new Map() };
    this.deferred = graph.never;
    this.given = graph.always;
  }

  /** All that is known of the rows on this path. */
  get condition(): Node {
    return this.graph.both(this.given, this.path.live);
  }

  get(slot: Slot): Value | undefined {
    return this.path.slots.get(slot) ?? slot.initial;
  }

  set(slot: Slot, value: Value): void {
    this.path.slots.set(slot, value);
  }

  /** Runs `yes` for the rows where the condition holds and `no` for the others. */
  branch(condition: Node, yes: () => Value, no: () => Value): Value {
    const { graph } = this;
    const known = this.decide(condition);
    if (known !== undefined) return known ? yes() : no();

    const { live, slots } = this.path;
    const [liveYes, liveNo] = [graph.both(live, condition), graph.both(live, graph.not(condition))];
    const first = this.follow({ live: liveYes, slots: new Map(slots) }, yes);
    const second = this.follow({ live: liveNo, slots }, no);
    if (!first || !second) {
      const only = first ?? second;
      if (!only) throw ENDED;
      this.path = only.path;
      return only.value;
    }
    const intact = first.path.live === liveYes && second.path.live === liveNo;
    this.path = {
      live: intact ? live : graph.either(first.path.live, second.path.live),
      slots: this.mergeSlots(condition, first.path, second.path),
    };
    return merge(graph, condition, first.value, second.value);
  }

  /** `branch`, for statements. */
  when(condition: Node, yes: () => void, no?: () => void): void {
    const arm = (run?: () => void) => (): Value => {
      run?.();
      return UNDEFINED;
    };
    this.branch(condition, arm(yes), arm(no));
  }

  /** Runs `use` on each alternative of a value, for the rows that have it. */
  split(value: Value, use: (value: Definite) => Value): Value {
    if (value.kind !== 'either') return use(value);
    return this.branch(
      value.when,
      () => this.split(value.yes, use),
      () => this.split(value.no, use),
    );
  }

  /** A value without the alternatives that no row on this path has. */
  resolve(value: Value): Value {
    if (value.kind !== 'either') return value;
    const known = this.decide(value.when);
    return known === undefined ? value : this.resolve(known ? value.yes : value.no);
  }

  /** Runs `body`, in which `jump(exits)` skips to its end. */
  region(body: (exits: Path[]) => void): void {
    const { graph, deferred } = this;
    const { live } = this.path;
    const jumps = this.jumps;
    const exits: Path[] = [];
    const end = this.follow(this.path, () => {
      body(exits);
      return UNDEFINED;
    });
    this.jumps -= exits.length;
    const paths = end ? [...exits, end.path] : exits;
    if (paths.length === 0) throw ENDED;
    const joined = paths.reduceRight((rest, path) => ({
      live: graph.either(path.live, rest.live),
      slots: this.mergeSlots(path.live, path, rest),
    }));
    const intact = this.jumps === jumps && this.deferred === deferred;
    this.path = { live: intact ? live : joined.live, slots: joined.slots };
  }

  jump(exits: Path[]): never {
    this.land(exits, this.path);
    throw ENDED;
  }

  land(exits: Path[], path: Path): void {
    exits.push(path);
    this.jumps++;
  }

  /** Runs `run` knowing that a condition holds. */
  assuming(condition: Node, run: () => Value): Value {
    const { given } = this;
    this.given = this.graph.both(given, condition);
    try {
      return run();
    } finally {
      this.given = given;
    }
  }

  /** Adds a loop for the rows on this path, with what `round` does as its body. Those that reach its end go round again. */
  inLoop(slots: Path['slots'], round: (loop: Loop) => void): { loop: Loop; deferred: Node } {
    const { graph, sequence, deferred, jumps, given, loop: parent } = this;
    const depth = (parent?.depth ?? 0) + 1;
    const loop: Loop = {
      kind: 'loop',
      parent,
      depth,
      entry: this.path.live,
      phis: new Map(),
      body: [],
      again: graph.never,
    };
    sequence.push(loop);
    Object.assign(this, { given: this.condition, loop, sequence: loop.body, deferred: graph.never });
    try {
      this.path = { live: graph.always, slots };
      if (this.complete(() => round(loop))) loop.again = this.path.live;
      return { loop, deferred: this.deferred };
    } finally {
      Object.assign(this, { given, loop: parent, sequence, deferred, jumps });
    }
  }

  /** A load that sees the statements before it. */
  fetch(address: Node, storage: Cell['storage']): Node {
    const node = this.graph.fetch(this.loop, address, storage);
    this.sequence.push({ kind: 'fetch', node });
    return node;
  }

  /** Returns a function that takes the flow back to this point, as often as it is called. */
  checkpoint(): () => void {
    const { deferred, jumps } = this;
    const [{ live }, slots, { length }] = [this.path, new Map(this.path.slots), this.sequence];
    return () => {
      Object.assign(this, { deferred, jumps, path: { live, slots: new Map(slots) } });
      this.sequence.length = length;
    };
  }

  /** Leaves the rows on this path to JavaScript. */
  defer(): never {
    this.deferred = this.graph.either(this.deferred, this.path.live);
    throw ENDED;
  }

  /** Ends a path that no row can be on. */
  abandon(): never {
    throw ENDED;
  }

  /** False when no row reaches the end of `body`. */
  complete(body: () => void): boolean {
    const run = (): Value => {
      body();
      return UNDEFINED;
    };
    return this.follow(this.path, run) !== undefined;
  }

  private follow(path: Path, run: () => Value): { path: Path; value: Value } | undefined {
    this.path = path;
    try {
      const value = run();
      return { path: this.path, value };
    } catch (thrown) {
      if (thrown !== ENDED) throw thrown;
      return undefined;
    }
  }

  /** The condition's value, if being on this path settles it. */
  decide(condition: Node): boolean | undefined {
    if (condition.op === 'constant') return condition.value === 1;
    const given = conjuncts(this.path.live, this.given);
    if (given.has(condition)) return true;
    return given.has(this.graph.not(condition)) ? false : undefined;
  }

  private mergeSlots(condition: Node, yes: Path, no: Path): Map<Slot, Value> {
    const slots = new Map<Slot, Value>();
    const join = (slot: Slot, first: Value | undefined, second: Value | undefined): void => {
      const { owner } = slot;
      if (owner && !(yes.slots.has(owner) && no.slots.has(owner))) {
        slots.set(slot, (yes.slots.has(owner) ? first : second) ?? (slot.initial as Value));
        return;
      }
      const [a, b] = [first ?? slot.initial, second ?? slot.initial];
      if (a && b) slots.set(slot, merge(this.graph, condition, a, b));
    };
    for (const [slot, first] of yes.slots) {
      const second = no.slots.get(slot);
      if (first === second) slots.set(slot, first);
      else join(slot, first, second);
    }
    for (const [slot, second] of no.slots) if (!yes.slots.has(slot)) join(slot, undefined, second);
    return slots;
  }
}

/** A slot that keeps the value of whichever path has one. */
export function ownSlot(lasting = false): Slot {
  const slot: { owner?: Slot; lasting: boolean } = { lasting };
  slot.owner = slot;
  return slot;
}
