import { shapeOf } from '../access/argument.js';
import { canGenerate, generate, remember } from '../access/generate.js';
import { referenceMaker } from '../access/reference.js';
import type { Entity } from '../schema/entity.js';
import type { Query } from './query.js';

/** Makes what `for…of` yields for a match: the entity, and then a live reference or a lookup for each argument. */
export type TupleMaker = (entity: Entity, row: number) => unknown[];

type Part = (entity: Entity, row: number) => unknown;

const factories = new Map<string, (...bound: unknown[]) => TupleMaker>();

export function tupleMaker({ args: stores, stores: all, selection: { args } }: Query): TupleMaker {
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
  if (!canGenerate()) return (entity, row) => [entity, ...parts.map((part) => part(entity, row))];
  // A call site for each argument lets the engine inline the making of its reference.
  const items = args.map(({ kind }, n) =>
    kind === 'component' ? `makers[${n}](stores[${n}], entity, row)` : `parts[${n}](entity, row)`,
  );
  const source = `return (makers, stores, parts) => (entity, row) => [entity, ${items}];`;
  return remember(factories, shapeOf(args), () => generate({}, source))(makers, stores, parts);
}
