import { SilvaError } from '../../../base/src/index.js';
import { PAGE_ROWS, PAGE_SHIFT } from '../memory/layout.js';
import type { Field } from '../schema/definition.js';
import { type Entity, NULL_ENTITY } from '../schema/entity.js';
import { holdsEntities } from '../schema/values.js';
import type { Store } from '../storage/store.js';
import type { Stores } from '../storage/stores.js';
import { systemFailed } from './failure.js';

// A reference refuses a provisional id, but an array field or a chunk's column is a typed array, which cannot. So a sync
// point looks for them afterwards, where a system that made entities could have stored one. It looks after the commands,
// because one of those may have written the real ids over them.

/** Whether a system that may write the store gets any of its ids as a typed array. */
export function lendsIds({ definition }: Store, chunked: boolean): boolean {
  return definition.fields.some((field) => holdsEntities(field) && (chunked || field.type.kind === 'array'));
}

/** Turns the provisional ids of a store's members into `NULL_ENTITY`, and returns where the first was. */
function clearIn(store: Store, blocks?: ReadonlySet<number>): [Field, Entity] | undefined {
  const { definition, rows, entities, heap } = store;
  const { f64 } = heap;
  const isSingleton = definition.kind === 'singleton';
  let first: [Field, Entity] | undefined;
  for (const field of definition.fields.filter(holdsEntities)) {
    for (let page = 0; page < (isSingleton ? 1 : entities.pageCount); page++) {
      const block = rows.blocks[page];
      if (!block || blocks?.has(block) === false) continue;
      const start = (block * 4 + field.offset) / 8;
      const used = isSingleton ? 1 : Math.min(PAGE_ROWS, entities.top - (page << PAGE_SHIFT));
      for (let at = start, end = start + used * field.width; at < end; at++) {
        if (!(f64[at] < NULL_ENTITY)) continue;
        const row = (page << PAGE_SHIFT) + Math.floor((at - start) / field.width);
        if (!rows.has(row)) continue;
        f64[at] = NULL_ENTITY;
        first ??= [field, isSingleton ? NULL_ENTITY : entities.idAt(row)];
      }
    }
  }
  return first;
}

/** After a frame that failed, leaves no provisional id anywhere. */
export function clearProvisionalIds({ components, singletons }: Stores): void {
  for (const store of [...components, ...singletons]) clearIn(store);
}

/** Fails the frame if a system has stored a provisional id. An exclusive one has no `suspects`, and may have used any store. */
export function refuseProvisionalIds(stores: Stores, system: string, suspects: readonly Store[] | undefined): void {
  if (suspects !== undefined) for (const store of suspects) refuseIn(store, system);
  else for (const list of [stores.components, stores.singletons]) for (const store of list) refuseInLent(store, system);
}

function refuseInLent(store: Store, system: string): void {
  const { lent } = store.cells;
  if (lent.size === 0) return;
  refuseIn(store, system, lent);
  lent.clear();
}

function refuseIn(store: Store, system: string, blocks?: ReadonlySet<number>): void {
  const found = clearIn(store, blocks);
  if (found === undefined) return;
  const message =
    `${store.definition.name}.${found[0].name} was assigned an id from commands.create(), which serves only that ` +
    "call's commands. Store it with commands.patch(), or emit it in an event.";
  throw systemFailed(`The system ${system}`, found[1], new SilvaError('INVALID_VALUE', message));
}
