import { holdsEntities, INDEX_SPAN, type Table, type UnusedIndexes } from '../../../core/src/persistence/index.js';
import { isId, slotOf } from '../format/slot-index.js';
import type { Roster } from './image.js';

function versionOf(id: number): number {
  return Math.floor(id / INDEX_SPAN);
}

/**
 * The indexes that a roster leaves unused. Where the file does not list them, each gets a version that none of the
 * tables' entity fields could mean.
 */
export function unusedIndexesOf({ index, dead }: Roster, tables: readonly Table[]): UnusedIndexes {
  if (dead) {
    return {
      limit: index.span,
      forEach(visit) {
        for (const [n, id] of dead.ids.entries()) visit(slotOf(id), versionOf(id) + +(n >= dead.free));
      },
    };
  }
  const versions = new Map<number, number>();
  let limit = index.span;
  for (const { definition, columns } of tables) {
    for (const column of columns.filter((_, position) => holdsEntities(definition.fields[position]))) {
      for (const id of column as Float64Array) {
        if (!isId(id) || index.placeOf(id) >= 0) continue;
        versions.set(slotOf(id), Math.max(versionOf(id) + 1, versions.get(slotOf(id)) ?? 0));
        limit = Math.max(limit, slotOf(id) + 1);
      }
    }
  }
  return {
    limit,
    forEach(visit) {
      for (let slot = limit - 1; slot >= 0; slot--) if (index.placeOf(slot) < 0) visit(slot, versions.get(slot) ?? 0);
    },
  };
}
