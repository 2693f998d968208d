import type { Entity } from '../schema/entity.js';
import type { Store } from '../storage/store.js';
import { Notifier } from '../world/notifier.js';
import type { Change, ComponentStorage, Notifications } from './interfaces.js';
import { storeOf } from './store-adapter.js';

export class NotificationQueue extends Notifier implements Notifications {
  private readonly queued: [Store, Change, Entity][] = [];

  send(storage: ComponentStorage, change: Change, entity: Entity): void {
    this.publish(storeOf(storage), change, entity);
  }

  enqueue(storage: ComponentStorage, change: Change, entity: Entity): void {
    if (storage.hasListeners(change)) this.queued.push([storeOf(storage), change, entity]);
  }

  flush(): void {
    for (const [store, change, entity] of this.queued) if (store.find(entity) >= 0) this.publish(store, change, entity);
    this.finish();
  }
}
