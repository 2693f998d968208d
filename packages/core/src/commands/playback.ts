import { PAGE_SHIFT } from '../memory/layout.js';
import type { Definition } from '../schema/definition.js';
import type { Entity } from '../schema/entity.js';
import { type Checked, makerOf } from '../schema/values.js';
import type { Store } from '../storage/store.js';
import { existsError, type Parts } from '../world/assembly.js';
import type { World } from '../world/world.js';
import { dropsForDeadTarget } from './dead-target.js';
import { type EventReader, eventReader } from './events.js';
import { systemFailed } from './failure.js';
import {
  CALL,
  type CommandLog,
  CREATE,
  DESTROY,
  EMIT,
  EMPLACE,
  EQUIP,
  INCREMENT,
  LogReader,
  PATCH,
  REMOVE,
} from './log.js';
import { PatchRun } from './patch-run.js';
import { SpawnRun } from './spawn-run.js';
import { Targets } from './targets.js';

/** Applies stretches of a log to a world. The result is always that of one command after another. */
export class Playback {
  /** The first `eventCount` are the events met so far, each as its type and then its value. The list keeps its room. */
  readonly events: (object | undefined)[] = [];
  eventCount = 0;
  /** Whether the last stretch made an entity. */
  hasCreated = false;
  private readonly world: World;
  private readonly log: CommandLog;
  private readonly reader: LogReader;
  private readonly targets: Targets;
  private readonly spawns: SpawnRun;
  private readonly patches: PatchRun;
  private readonly eventReaders = new WeakMap<Definition, EventReader>();

  constructor(world: World, log: CommandLog) {
    this.world = world;
    this.log = log;
    this.reader = new LogReader(log);
    this.targets = new Targets(world.stores, this.reader);
    this.spawns = new SpawnRun(world.entities, this.reader, this.targets);
    this.patches = new PatchRun(world, this.reader, this.targets);
  }

  /** Call before the first stretch of a sync point. */
  begin(): void {
    this.targets.reset(this.log.refs.length);
  }

  /** Applies the words `start..end-1`, which the named system recorded. */
  apply(system: string, start: number, end: number, refBase: number): void {
    const { reader } = this;
    reader.at = start;
    reader.refBase = refBase;
    reader.callAt = -1;
    this.hasCreated = false;
    try {
      while (reader.at < end) this.applyNext(end);
    } catch (error) {
      throw systemFailed(`A command of the system ${system}`, reader.caller, error);
    }
  }

  private applyNext(end: number): void {
    const { reader, world } = this;
    const { words } = this.log;
    const operation = words[reader.at];
    if (operation === CREATE) this.hasCreated = true;
    if (operation === CALL) reader.call();
    else if (operation === DESTROY) this.destroyRun(words, end);
    else if (operation === INCREMENT || operation === PATCH) this.patches.apply(words, end);
    else if (operation === CREATE && world.entities.rows.watchers.length === 0) this.spawns.apply(words, end);
    else if (operation === EQUIP) this.equip(words, end);
    else if (operation === EMIT) this.emitRun(words, end);
    else {
      reader.at++;
      if (operation === CREATE) reader.created[reader.creations++] = world.assembly.create();
      else if (operation === REMOVE) this.remove();
      else this.put(operation === EMPLACE);
    }
  }

  /** Applies the DESTROY that the reader stands at, and all that follow it directly. */
  private destroyRun(words: Float64Array, end: number): void {
    const { reader } = this;
    const { entities, teardown } = this.world;
    while (reader.at < end && words[reader.at] === DESTROY) {
      reader.at++;
      const entity = reader.entity();
      const row = entities.find(entity);
      if (row >= 0) teardown.destroyInRun(entity, row);
      if (reader.at < end && words[reader.at] === CALL) reader.call();
    }
    teardown.endRun();
  }

  /** Gives a new entity the rest of the components that it was made with, all before any listener runs. */
  private equip(words: Float64Array, end: number): void {
    const { reader } = this;
    const parts: Parts = new Map();
    let entity: Entity;
    do {
      reader.at++;
      entity = reader.entity();
      const word = words[reader.at];
      const { store } = this.targets.read();
      const values = this.withMade(word, store, reader.values(store.definition));
      if (!store.holds(entity)) parts.set(store, values);
    } while (reader.at < end && words[reader.at] === EQUIP);
    this.world.assembly.putAll(entity, parts);
  }

  /** Makes the defaults that a log cannot carry. A definition that came from a worker as text may lack the functions. */
  private withMade(word: number, store: Store, values: Checked): Checked {
    for (let n = 0; n < values.length; n++) {
      if (values[n] !== undefined) continue;
      const make = makerOf(this.reader.definitionAt(word).fields[n]) ?? makerOf(store.definition.fields[n]);
      values[n] = make?.();
    }
    return values;
  }

  /** Reads the EMIT that the reader stands at, and those of the same event that follow it directly. */
  private emitRun(words: Float64Array, end: number): void {
    const { reader, events } = this;
    const word = words[reader.at + 1];
    const type = reader.definitionAt(word);
    const read = this.eventReaders.get(type) ?? this.addEventReader(type);
    do {
      reader.at += 2;
      const value = read(reader, type.fields);
      events[this.eventCount++] = type;
      events[this.eventCount++] = value;
      if (reader.at < end && words[reader.at] === CALL) reader.call();
    } while (reader.at < end && words[reader.at] === EMIT && words[reader.at + 1] === word);
  }

  private addEventReader(type: Definition): EventReader {
    const read = eventReader(type);
    this.eventReaders.set(type, read);
    return read;
  }

  private remove(): void {
    const entity = this.reader.entity();
    const row = this.world.entities.find(entity);
    const { store } = this.targets.read();
    if (row >= 0) this.world.teardown.remove(entity, row, store);
  }

  private put(mustBeNew: boolean): void {
    const { reader } = this;
    const { entities, assembly } = this.world;
    const isNew = reader.isAtProvisional;
    const entity = reader.entity();
    const row = entities.find(entity);
    const word = this.log.words[reader.at];
    const columns = this.targets.read();
    const { store } = columns;
    const isDirect = columns.areRaw && (!store.relation || columns.accepts(this.log.words[reader.at], reader));
    if (row < 0 || !isDirect || store.required.length > 0 || store.replaceIsWatched) {
      const values = reader.values(store.definition);
      if (row < 0 || dropsForDeadTarget(this.world, entity, isNew, store, values)) return;
      if (mustBeNew && store.rows.has(row)) throw existsError(entity, store.definition);
      assembly.put(entity, store, this.withMade(word, store, values));
    } else if (store.rows.has(row)) {
      if (mustBeNew) throw existsError(entity, store.definition);
      columns.write(row, reader);
      store.markChanged(row);
      assembly.tellOfUpdate(store, entity);
    } else {
      store.rows.claim(row >> PAGE_SHIFT);
      store.join(entity, row);
      columns.write(row, reader);
      assembly.constructed(store, entity);
    }
  }
}
