import { shapeOf } from '../access/argument.js';
import { canGenerate, generate, remember } from '../access/generate.js';
import { referenceMaker } from '../access/reference.js';
import type { Entity } from '../schema/entity.js';
import type { Query } from './query.js';
import type { ViewWalk } from './view-iterator.js';

/** Makes the iterator of `for…of`. It yields the entity, and then a live reference or a lookup for each argument. */
export type IteratorMaker = (walk: ViewWalk) => IterableIterator<unknown[]>;

type Part = (entity: Entity, row: number) => unknown;

const factories = new Map<string, (...bound: unknown[]) => IteratorMaker>();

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
  // A call site for each argument lets the engine inline the making of its reference.
  const items = args.map(({ kind }, n) =>
    kind === 'component' ? `make${n}(this.stores[${n}], entity, row)` : `this.parts[${n}](entity, row)`,
  );
  const source = `class ViewIterator {
      constructor(walk, stores, parts) { this.walk = walk; this.stores = stores; this.parts = parts; }
      [Symbol.iterator]() { return this; }
      next() {
        const { walk } = this, row = walk.advance(), { entity } = walk;
        return { done: row < 0, value: row < 0 ? undefined : [entity, ${items}] };
      }
    }
    ViewIterator.prototype.return = close;
    return (stores, parts) => (walk) => new ViewIterator(walk, stores, parts);`;
  const scope = Object.fromEntries(makers.map((make, n) => [`make${n}`, make]));
  const make = (): never => generate({ ...scope, close: PlainIterator.prototype.return }, source);
  return remember(factories, shapeOf(args), make)(stores, parts);
}
