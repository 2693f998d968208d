import { type Definition, expectKind } from '../schema/definition.js';
import type { Encoder } from './encoder.js';
import type { CommandLog } from './log.js';

/** What one log's recorders remember of a definition. */
export interface Entry {
  readonly definition: Definition;
  /** Its word in the log, which holds during the log's `era`. */
  ref: number;
  era: number;
  /** By operation, made on first use. */
  readonly encoders: (Encoder | undefined)[];
}

const TABLE_SIZE = 64;

const byLog = new WeakMap<CommandLog, Entries>();

/** Finds the entries of the components or the events that one log's commands name. */
export class Entries {
  private readonly log: CommandLog;
  private readonly all = new WeakMap<Definition, Entry>();
  /** Direct-mapped by id. A hit takes two loads, against a call for `WeakMap.get`. */
  private readonly table: (Entry | undefined)[] = Array.from({ length: TABLE_SIZE });

  private constructor(log: CommandLog) {
    this.log = log;
  }

  static of(log: CommandLog): Entries {
    const entries = byLog.get(log) ?? new Entries(log);
    byLog.set(log, entries);
    return entries;
  }

  /** The entry of a definition, which must be of the given kind, with a `ref` that holds. */
  get(definition: Definition, kind: Definition['kind']): Entry {
    const entry = this.table[definition?.id & (TABLE_SIZE - 1)];
    const isReady = entry !== undefined && entry.definition === definition && entry.era === this.log.era;
    return isReady && definition.kind === kind ? entry : this.ready(expectKind(definition, kind));
  }

  private ready(definition: Definition): Entry {
    const { log } = this;
    let entry = this.all.get(definition);
    if (entry === undefined) {
      entry = { definition, ref: 0, era: -1, encoders: [] };
      this.all.set(definition, entry);
    }
    if (entry.era !== log.era) entry.ref = log.ref(definition);
    entry.era = log.era;
    this.table[definition.id & (TABLE_SIZE - 1)] = entry;
    return entry;
  }
}
