import { type Definition, Disabled } from '../../../core/src/index.js';
import type { RegistryStorage, Table } from '../../../core/src/persistence/index.js';
import { type Definitions, listDefinitions, own } from '../definitions.js';
import type { Layout, TableLayout } from '../format/layout.js';
import { Conversion, type Decoder, mismatch } from './convert.js';
import { decodeTable } from './decode.js';
import type { Roster } from './image.js';
import { type Convert, checkMigrations, type LoadOptions } from './options.js';

/** A table in today's schema, and the name that it had in the snapshot. */
export interface LoadedTable extends Table {
  readonly savedAs: string;
}

/** The definitions that a file may use, and how to get to them from older ones. */
export class Catalogue {
  readonly byName: ReadonlyMap<string, Definition>;
  private readonly options: LoadOptions;

  constructor(storage: RegistryStorage, definitions: Definitions, options: LoadOptions) {
    const list = listDefinitions(definitions);
    storage.checkDefinitions(list);
    this.byName = new Map([Disabled, ...list].map((definition) => [definition.name, definition]));
    this.options = options;
    checkMigrations(options, this.byName);
  }

  /** A snapshot's tables, checked and in today's schemas, but for those named in `skipped`. */
  tablesOf(layout: Layout, roster: Roster, decoder: Decoder, skipped: ReadonlySet<string> = new Set()): LoadedTable[] {
    const tables = new Map<string, LoadedTable>();
    for (const source of layout.tables) {
      const savedAs = source.definition.name;
      if (skipped.has(savedAs)) continue;
      const saved = decodeTable(roster, source);
      for (const [target, convert] of this.stepsFor(source)) {
        const rival = tables.get(target.name)?.savedAs;
        if (rival !== undefined) throw mismatch(savedAs, `${rival} and ${savedAs} would both load as ${target.name}`);
        if (skipped.has(target.name)) continue;
        const conversion = new Conversion(roster, saved, target, this.options.codecs, decoder);
        tables.set(target.name, { ...(convert ? conversion.by(convert) : conversion.automatically()), savedAs });
      }
    }
    return [...tables.values()].filter((table) => table.members.length > 0);
  }

  private stepsFor({ definition: { name, kind, signature } }: TableLayout): [Definition, Convert | undefined][] {
    const current = this.byName.get(name);
    const migration = own(this.options.migrate, name);
    // A file of today's schema is not migrated, so one set of options serves old saves and new ones.
    if (current && (migration === undefined || current.signature === signature)) return [[current, undefined]];
    if (migration === null) return [];
    if (typeof migration === 'object') {
      return [migration].flat().map(({ to, convert }) => [this.byName.get(to.name) as Definition, convert]);
    }
    if (current) return [[current, migration]];
    const advice = migration ? 'its migration needs { to } to name one that is' : 'add it to them, if it still exists';
    throw mismatch(name, `The snapshot has the ${kind} ${name}, which is not among the definitions; ${advice}`);
  }
}
