import type { Entity } from '../../../core/src/index.js';
import { Notifier, type Store, type World } from '../../../core/src/internal.js';
import { search } from '../format/row-sets.js';
import { differs, placeOf } from './image.js';
import type { Replacement } from './replacement.js';

/** News for listeners, held back until all the data is in place. */
export class News extends Notifier {
  private readonly items: [Store, 'construct' | 'update', Entity][] = [];

  note(store: Store, moment: 'construct' | 'update', entity: Entity): void {
    if (store.signals[moment]?.size) this.items.push([store, moment, entity]);
  }

  /** Tells what an earlier listener has not undone, and then throws the first listener's error, if any. */
  tell(): void {
    for (const [store, moment, entity] of this.items) if (store.find(entity) >= 0) this.publish(store, moment, entity);
    this.finish();
  }
}

/** Tells listeners what a replacement is about to take away, and notes what it will add and alter. */
export function announce({ stores, entities }: World, { roster, placed }: Replacement, news: News): void {
  for (const store of stores.components) {
    const members = placed.get(store.definition.name)?.table.members;
    for (const entity of store.signals.destroy?.size ? entities.list(store.rows) : []) {
      const stays = members !== undefined && search(members, placeOf(roster, entity)) >= 0;
      if (!stays && store.find(entity) >= 0) news.publish(store, 'destroy', entity);
    }
  }
  for (const store of stores.components) {
    const table = placed.get(store.definition.name)?.table;
    if (!table || !(store.signals.construct?.size || store.signals.update?.size)) continue;
    table.members.forEach((place, n) => {
      const entity = roster.ids[place] as Entity;
      const row = store.find(entity);
      if (row < 0) news.note(store, 'construct', entity);
      else if (differs(store, row, table, n)) news.note(store, 'update', entity);
    });
  }
}
