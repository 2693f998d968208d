import type { Entity } from '../schema/entity.js';
import { EntityMap } from '../storage/entity-map.js';

/** An observer whose `exited` has never been called stops saving up for it beyond both of these. */
const PATIENT_CALLS = 1000;
const MOST_SAVED = 65536;

/**
 * What an observer has yet to report.
 *
 * Once a program has made both calls, each entity's reports alternate: `arrived` and `left` are the difference between
 * what the program has been told and what is so. While it has made only one, that call measures from its own last time,
 * and sets aside what the other call will owe if it ever comes.
 */
export class Reports {
  private readonly matches: (entity: Entity) => boolean;
  private readonly arrived = new EntityMap();
  /** True where the id may return as another entity, which must not cancel the exit. It is then in `arrived` too. */
  private readonly left = new EntityMap();
  /** Before the first `exited`: those that `entered` has seen to be gone. */
  private owedExits: Entity[] | undefined = [];
  /** How many of those came before a rollback, so that their ids may stand for other entities by now. */
  private sealedExits = 0;
  /** Before the first `entered`: those that `exited` has seen to match. */
  private readonly owedEntries = new EntityMap();
  /** Changes that wait until their id's exit has been reported. */
  private postponed: Entity[] = [];
  private enteredCalls = 0;
  private exitedCalls = 0;

  constructor(matches: (entity: Entity) => boolean) {
    this.matches = matches;
  }

  began(entity: Entity): void {
    if (this.left.get(entity) === false) this.left.delete(entity);
    else this.arrived.set(entity);
  }

  ceased(entity: Entity): void {
    if (!this.arrived.delete(entity)) this.left.set(entity, false);
  }

  /** Makes final the exits of the ids that a restored registry may give out again. */
  sealExits(isDead: (entity: Entity) => boolean): void {
    for (const entity of this.left.keys()) if (isDead(entity)) this.left.set(entity, true);
    this.sealedExits = this.owedExits?.length ?? 0;
  }

  /** Reports as changes those that a rollback has brought back after their exit, which a bookmark would pass over. */
  oweArrivals(): void {
    if (this.exitedCalls > 0) this.postponed = [...new Set([...this.postponed, ...this.arrived.keys()])];
  }

  /** `changes` are reported in place of the arrivals, for an observer with `added` or `changed`. */
  entered(changes?: Entity[]): Entity[] {
    if (this.enteredCalls++ === 0) this.recallEntries();
    const { arrived, left } = this;
    const entities = changes ? this.dueAmong(changes) : absentFrom(left, arrived.keys());
    if (!changes && entities.length === arrived.size) arrived.clear();
    else for (const entity of entities) arrived.delete(entity);
    if (this.exitedCalls === 0) this.setExitsAside();
    return entities;
  }

  exited(): Entity[] {
    if (this.exitedCalls++ === 0) this.recallExits();
    const { arrived, left, owedEntries } = this;
    if (this.enteredCalls > 0) {
      const entities = left.keys();
      left.clear();
      return entities;
    }
    const entities = absentFrom(arrived, left.keys());
    for (const entity of entities) {
      left.delete(entity);
      owedEntries.delete(entity);
    }
    for (const entity of arrived.keys()) if (!left.has(entity) && arrived.delete(entity)) owedEntries.set(entity);
    return entities;
  }

  private dueAmong(changes: Entity[]): Entity[] {
    const { left, postponed } = this;
    if (this.exitedCalls === 0) {
      for (const entity of changes) left.delete(entity);
      return changes;
    }
    const all = postponed.length === 0 ? changes : [...new Set([...postponed.filter(this.matches), ...changes])];
    this.postponed = all.filter((entity) => left.has(entity));
    return absentFrom(left, all);
  }

  private setExitsAside(): void {
    const { arrived, left } = this;
    if (this.enteredCalls > PATIENT_CALLS && (this.owedExits?.length ?? 0) > MOST_SAVED) this.owedExits = undefined;
    for (const entity of absentFrom(arrived, left.keys())) {
      const isSealed = left.get(entity);
      left.delete(entity);
      const count = this.owedExits?.push(entity) ?? 0;
      if (isSealed) this.sealedExits = count;
    }
  }

  private recallExits(): void {
    const { arrived, left } = this;
    this.owedExits?.forEach((entity, n) => {
      if (!this.matches(entity)) left.set(entity, true);
      else if (n < this.sealedExits && arrived.has(entity)) left.set(entity, true);
      // The same entity has come back, and its last report was an entry.
      else if (!left.has(entity)) arrived.delete(entity);
    });
    this.owedExits = undefined;
  }

  private recallEntries(): void {
    // One that has gone again was never reported, so its exit is not either.
    const staying = this.owedEntries.keys().filter((entity) => !this.left.delete(entity));
    const arrivals = staying.concat(this.arrived.keys());
    this.arrived.clear();
    for (const entity of arrivals) this.arrived.set(entity);
    this.owedEntries.clear();
  }
}

function absentFrom(map: EntityMap, entities: Entity[]): Entity[] {
  return map.size === 0 ? entities : entities.filter((entity) => !map.has(entity));
}
