import type { Node } from '../ir/node.js';
import type { Loop } from '../ir/program.js';
import { Refusal } from '../refusal.js';
import { ownSlot, type Path, type Slot } from './flow.js';
import type { Scope } from './scope.js';
import { Shape } from './shapes.js';
import type { Tracer } from './tracer.js';
import { alternativesOf, isSame, type Local, mapNodes, UNDEFINED, type Value } from './values.js';

/** Each pass weakens some assumption, and few can be weakened often. */
const MAX_PASSES = 16;

const keepsObject = (): Refusal =>
  new Refusal(
    'keeps what one round of a loop has made for the next',
    'Make the object before the loop, and assign its fields.',
  );

/**
 * Traces one round of a loop for all its rounds. It guesses what the round changes and what those values are like,
 * and traces it again until the guesses hold.
 */
class Roller {
  private readonly shapes = new Map<Slot, Shape>();
  /** For a slot that gets a new object in some rounds, the one object that stands for whichever it has. */
  private readonly carriers = new Map<Slot, Local>();
  private readonly before: Path;

  constructor(
    private readonly tracer: Tracer,
    private readonly overEntities: boolean,
  ) {
    const { live, slots } = tracer.flow.path;
    this.before = { live, slots: new Map(slots) };
  }

  roll(scope: Scope, round: (scope: Scope) => void): never {
    const { tracer, before } = this;
    const { flow } = tracer;
    const restore = tracer.checkpoint(scope);
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      restore();
      const landings = new Map([...scope.exits.values()].map((paths): [Path[], Path[]] => [paths, []]));
      const exits = new Map([...scope.exits].map(([name, paths]) => [name, landings.get(paths) as Path[]]));
      let settled = true;
      const { loop, deferred } = flow.inLoop(new Map(before.slots), (inner) => {
        for (const [slot, shape] of this.shapes) flow.set(slot, shape.begin(inner, this.valueBefore(slot)));
        const start = new Map(flow.path.slots);
        round({ ...scope, exits });
        settled = this.carryOver(inner, start);
      });
      if (settled) return this.leave(loop, landings, deferred);
    }
    throw keepsObject();
  }

  private valueBefore(slot: Slot): Value | undefined {
    const { slots } = this.before;
    return slots.get(slot) ?? (!slot.owner || slots.has(slot.owner) ? slot.initial : undefined);
  }

  private outlivesRound(slot: Slot): boolean {
    return !!slot.lasting || this.valueBefore(slot) !== undefined;
  }

  /** Links the end of a round to the start of the next. False if the round must be traced again. */
  private carryOver(loop: Loop, start: Path['slots']): boolean {
    const { graph, flow } = this.tracer;
    let settled = true;
    this.adoptObjects();
    for (const [slot, after] of flow.path.slots) {
      const first = start.get(slot) ?? slot.initial;
      if (!this.outlivesRound(slot) || (!this.shapes.has(slot) && first && isSame(first, after))) continue;
      const shape = this.shapes.get(slot) ?? new Shape(graph, this.overEntities);
      this.shapes.set(slot, shape);
      if (shape.admit(this.valueBefore(slot), after)) settled = false;
      else shape.end(loop, after);
    }
    return settled;
  }

  /** Replaces each object that this round has made and keeps by its slot's carrier, which nothing else may name. */
  private adoptObjects(): void {
    const { graph, flow } = this.tracer;
    const objectsIn = (slot: Slot): Local[] =>
      alternativesOf(graph, flow.get(slot) ?? UNDEFINED).flatMap(([value]) => (value.kind === 'object' ? value : []));
    const isNew = (object: Local): boolean => !this.before.slots.has(object.made);
    const adopted = new Set<Local>();
    const pending = new Set([...flow.path.slots.keys()].filter((slot) => this.outlivesRound(slot)));
    for (const slot of pending) {
      const objects = new Set(objectsIn(slot));
      for (const [owner, carrier] of this.carriers) if (owner !== slot && objects.has(carrier)) throw keepsObject();
      const made = [...objects].filter(isNew);
      if (made.length === 0) continue;
      const carrier = this.carrierFor(slot, made[0]);
      const keys = (object: Local): string =>
        `${[...object.fields.keys()]} ${object.elements} ${object.accessors.size}`;
      for (const object of made) {
        if (adopted.has(object) || object.prototype !== carrier.prototype || keys(object) !== keys(carrier))
          throw keepsObject();
        adopted.add(object);
      }
      const copy = (value: Value): Value => {
        if (value.kind !== 'object' || !isNew(value)) return value;
        for (const [key, field] of carrier.fields) flow.set(field, flow.get(value.fields.get(key) as Slot) as Value);
        return carrier;
      };
      flow.set(slot, flow.split(flow.get(slot) as Value, copy));
      for (const field of carrier.fields.values()) {
        pending.delete(field);
        pending.add(field);
      }
    }
  }

  private carrierFor(slot: Slot, like: Local): Local {
    const known = this.carriers.get(slot);
    if (known) return known;
    if (this.carriers.size >= MAX_PASSES) throw keepsObject();
    const fields = new Map([...like.fields.keys()].map((key) => [key, ownSlot(true)]));
    const carrier = { ...like, fields, accessors: new Map(), made: ownSlot() };
    this.before.slots.set(carrier.made, UNDEFINED);
    this.carriers.set(slot, carrier);
    return carrier;
  }

  /** Sends each path that left the loop on its way, with its values as they were in that round. */
  private leave(loop: Loop, landings: ReadonlyMap<Path[], Path[]>, deferred: Node): never {
    const { graph, flow } = this.tracer;
    const outside = (node: Node): Node => graph.exit(loop, node);
    const isOnlyWay = [...landings.values()].flat().length === 1 && deferred === graph.never;
    flow.deferred = graph.either(flow.deferred, graph.both(loop.entry, outside(deferred)));
    for (const [target, paths] of landings) {
      for (const { live, slots } of paths) {
        for (const [slot, value] of slots) slots.set(slot, mapNodes(value, outside));
        flow.land(target, { live: isOnlyWay ? loop.entry : graph.both(loop.entry, outside(live)), slots });
      }
    }
    return flow.abandon();
  }
}

/** Runs `round` again and again for each row, until it jumps to one of the scope's exits. */
export function roll(tracer: Tracer, scope: Scope, overEntities: boolean, round: (scope: Scope) => void): never {
  return new Roller(tracer, overEntities).roll(scope, round);
}
