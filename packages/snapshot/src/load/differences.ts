import type { Entity } from '../../../core/src/index.js';
import type { Notifications, RegistryStorage, Table } from '../../../core/src/persistence/index.js';
import { search } from '../format/row-sets.js';
import { placeOf, type Roster } from './image.js';

/** Tells listeners what a replacement is about to take away, and queues what it will add and alter. `tables` is by name. */
export function announce(
  storage: RegistryStorage,
  roster: Roster,
  tables: ReadonlyMap<string, Table>,
  notifications: Notifications,
): void {
  // A listener may register a component, so the list is read again after each.
  for (let n = 0, stores = storage.components(); n < stores.length; n++) {
    const store = stores[n];
    if (!store.hasListeners('destroy')) continue;
    const members = tables.get(store.definition.name)?.members;
    for (const entity of store.entities()) {
      const stays = members !== undefined && search(members, placeOf(roster, entity)) >= 0;
      if (!stays && store.find(entity) >= 0) notifications.send(store, 'destroy', entity);
    }
    stores = storage.components();
  }
  for (const store of storage.components()) {
    const table = tables.get(store.definition.name);
    if (!table || !(store.hasListeners('construct') || store.hasListeners('update'))) continue;
    table.members.forEach((place, n) => {
      const entity = roster.ids[place] as Entity;
      const row = store.find(entity);
      if (row < 0) notifications.enqueue(store, 'construct', entity);
      else if (store.differs(row, table.columns, n)) notifications.enqueue(store, 'update', entity);
    });
  }
}
