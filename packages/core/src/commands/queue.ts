import { ARRAY_TYPES, type Column } from '../memory/views.js';
import type { Definition, EventType } from '../schema/definition.js';
import { type Entity, NULL_ENTITY } from '../schema/entity.js';
import { type Checked, zeroElement } from '../schema/values.js';
import { existsError } from '../world/assembly.js';
import { Notifier } from '../world/notifier.js';
import type { World } from '../world/world.js';
import { systemFailed } from './failure.js';
import { CALL, CommandLog, CREATE, DESTROY, EMIT, EMPLACE, LogReader, REMOVE } from './log.js';

/** Whose commands a stretch of the log holds. */
export interface Author {
  readonly name: string;
  /** The system's place in its phase. */
  readonly position: number;
}

/** What one range of one system recorded. */
interface Stretch {
  readonly author: Author;
  /** Where the range began in the system's work. */
  readonly from: number;
  readonly start: number;
  readonly end: number;
  readonly refBase: number;
}

/** One element of each storage kind, made on demand. */
const rounding: Record<string, Column> = {};

/** Gathers the commands and events of all threads, and applies them in the order of systems and then rows. */
export class CommandQueue {
  /** The main thread's systems record straight into it. */
  readonly log = new CommandLog();
  private readonly world: World;
  private readonly reader = new LogReader(this.log);
  private readonly stretches: Stretch[] = [];
  private readonly events: [EventType, object][] = [];
  /** Where the words that no stretch covers yet begin. */
  private sealed = 0;

  constructor(world: World) {
    this.world = world;
  }

  get isEmpty(): boolean {
    return this.log.length === 0;
  }

  /** Credits to a range what has been logged since the last call. */
  seal(author: Author, from: number, refBase = 0): void {
    const end = this.log.length;
    if (end > this.sealed) this.stretches.push({ author, from, start: this.sealed, end, refBase });
    this.sealed = end;
  }

  /** Takes in what a worker logged for a range. */
  receive(author: Author, from: number, words: Float64Array, refsAsText: string): void {
    const { log } = this;
    const refBase = log.refs.length;
    log.reserve(words.length);
    log.words.set(words, log.length);
    log.length += words.length;
    if (refsAsText !== '') for (const ref of JSON.parse(refsAsText)) log.refs.push(ref);
    this.seal(author, from, refBase);
  }

  apply(): void {
    this.stretches.sort((a, b) => a.author.position - b.author.position || a.from - b.from);
    for (const stretch of this.stretches) this.applyStretch(stretch);
    const events = this.events.splice(0);
    this.drop();
    const notifier = new Notifier(this.world);
    for (const [type, value] of events) notifier.attempt(() => this.world.events.trigger(type, value as never));
    notifier.finish();
  }

  drop(): void {
    this.log.clear();
    this.sealed = this.stretches.length = this.events.length = 0;
  }

  private applyStretch({ author, start, end, refBase }: Stretch): void {
    const { reader, world } = this;
    let caller = NULL_ENTITY;
    reader.at = start;
    reader.refBase = refBase;
    try {
      while (reader.at < end) {
        const operation = reader.word();
        if (operation === CALL) {
          caller = reader.entity();
          reader.creations = 0;
        } else if (operation === CREATE) {
          reader.created[reader.creations++] = world.assembly.create();
        } else if (operation === EMIT) {
          const type = reader.definition() as EventType;
          this.events.push([type, eventValue(type, reader.values(type))]);
        } else {
          this.applyTo(reader.entity(), operation);
        }
      }
    } catch (error) {
      throw systemFailed(`A command of the system ${author.name}`, caller, error);
    }
  }

  private applyTo(entity: Entity, operation: number): void {
    const { reader } = this;
    const { entities, stores, assembly, teardown } = this.world;
    const row = entities.find(entity);
    if (operation === DESTROY) {
      if (row >= 0) teardown.destroy(entity, row);
      return;
    }
    const definition = reader.definition();
    const store = stores.resolve(definition);
    if (operation === REMOVE) {
      if (row >= 0) teardown.remove(entity, row, store);
      return;
    }
    const values = reader.values(definition);
    const [target] = values as Entity[];
    if (row < 0 || (store.relation && target !== NULL_ENTITY && entities.find(target) < 0)) return;
    if (operation === EMPLACE && store.rows.has(row)) throw existsError(entity, definition);
    assembly.put(entity, store, values);
  }
}

/** An event's value, with numbers rounded or wrapped as a stored field's would be. */
function eventValue({ fields }: Definition, values: Checked): object {
  const entries = fields.map((field, n) => {
    const { type, storage, width } = field;
    const value = values[n];
    if (type.kind === 'array')
      return [field.name, value ?? new ARRAY_TYPES[storage](width).fill(zeroElement(field) as number)];
    if (type.kind !== storage) return [field.name, value];
    rounding[storage] ??= new ARRAY_TYPES[storage](1);
    rounding[storage][0] = value as number;
    return [field.name, rounding[storage][0]];
  });
  return Object.fromEntries(entries);
}
