import { type Argument, shapeOf } from '../access/argument.js';
import { canGenerate, generate, outOfLine, remember } from '../access/generate.js';
import { type Entity, INDEX_MASK } from '../schema/entity.js';
import { type ReferenceMaker, referenceMaker } from '../storage/reference.js';
import { SLOT_ROW, SLOT_WORDS } from '../storage/slots.js';
import type { Store } from '../storage/store.js';
import type { Query } from './query.js';
import type { ViewWalk } from './view-iterator.js';

/** Makes the iterator of `for…of`. It yields the entity, and then a live reference or a lookup for each argument. */
export type IteratorMaker = (walk: ViewWalk) => IterableIterator<unknown[]>;

type Part = (entity: Entity, row: number) => unknown;

type Factory = (stores: readonly Store[], parts: readonly Part[]) => IteratorMaker;

const factories = new Map<string, Factory>();

const finish = /* @__PURE__ */ outOfLine((walk: ViewWalk) => walk.close());

class PlainIterator implements IterableIterator<unknown[]> {
  readonly walk: ViewWalk;
  readonly parts: readonly Part[];

  constructor(walk: ViewWalk, parts: readonly Part[]) {
    this.walk = walk;
    this.parts = parts;
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<unknown[], undefined> {
    const { walk, parts } = this;
    const row = walk.advance();
    if (row < 0) return { done: true, value: undefined };
    const value: unknown[] = new Array(parts.length + 1);
    value[0] = walk.entity;
    for (let n = 0; n < parts.length; n++) value[n + 1] = parts[n](walk.entity, row);
    return { done: false, value };
  }

  return(): IteratorResult<unknown[], undefined> {
    this.walk.close();
    return { done: true, value: undefined };
  }
}

export function iteratorMaker({ args: stores, stores: all, selection: { args } }: Query): IteratorMaker {
  const makers = args.map(({ definition, writable }) => referenceMaker(definition, writable));
  const parts = args.map(({ kind, reach }, n): Part => {
    const [store, make] = [stores[n], makers[n]];
    if (kind === 'lookup') return () => store.lookup;
    if (reach?.relation) {
      const relation = all.resolve(reach.relation);
      return (_, row) => (relation.rows.has(row) ? store.lookup.tryGet(relation.read(row, 0) as Entity) : undefined);
    }
    if (kind === 'singleton') return (entity) => make(store, entity, 0);
    return (entity, row) => (store.rows.has(row) ? make(store, entity, row) : undefined);
  });
  if (!canGenerate()) return (walk) => new PlainIterator(walk, parts);
  const make = (): Factory => generatedFactory(args, makers);
  return remember(factories, shapeOf(args), make)(stores, parts);
}

// The engine allocates nothing but the references if it inlines `next`, and if the step and its tuple are each made in
// one place: an object that meets another value at a join of branches is always allocated. So the last step has a tuple
// too, for row 0, and a getter hides it. The getter does so by a call, which is not compiled while it has never run.
function generatedFactory(args: readonly Argument[], makers: readonly ReferenceMaker[]): Factory {
  const items = args.map(({ kind }, n) =>
    kind === 'component' ? `new Reference${n}(space, this.item${n}, entity, row)` : `this.item${n}(entity, row)`,
  );
  const bound = args.map(({ kind }, n) => `this.item${n} = ${kind === 'component' ? 'stores' : 'parts'}[${n}];`);
  const classes = Object.fromEntries(makers.map(({ Reference }, n) => [`Reference${n}`, Reference]));
  return generate(
    { ...classes, create: Object.create, close: PlainIterator.prototype.return, finish },
    `function nothing() {}
    var Step = { get value() { return this.done ? nothing() : this.tuple; } };
    class ViewIterator {
      constructor(walk, stores, parts) {
        const { space, slots } = walk.query.entities;
        this.walk = walk; this.space = space; this.slots = slots; ${bound.join('')}
      }
      [Symbol.iterator]() { return this; }
      next() {
        const { walk, space } = this;
        var entity, row;
        if (space.epoch !== walk.trustedEpoch || space.lock !== undefined) {
          row = walk.advance() | 0;
          entity = walk.entity;
        } else if (walk.position < walk.count) {
          entity = walk.ids[walk.position++];
          row = this.slots[(entity & ${INDEX_MASK}) * ${SLOT_WORDS} + ${SLOT_ROW}];
        } else {
          finish(walk);
          entity = row = -1;
        }
        const step = create(Step);
        step.done = row < 0;
        row &= ~(row >> 31);
        step.tuple = [entity, ${items}];
        return step;
      }
    }
    ViewIterator.prototype.return = close;
    return (stores, parts) => (walk) => new ViewIterator(walk, stores, parts);`,
  );
}
