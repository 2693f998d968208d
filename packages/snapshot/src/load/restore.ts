import { checkOption, checkOptions } from '../../../base/src/index.js';
import type { Definition, Entity, Registry } from '../../../core/src/index.js';
import {
  type Backlog,
  type ComponentStorage,
  defaultOf,
  type Notifications,
  type RegistryStorage,
  storageOf,
  type Table,
} from '../../../core/src/persistence/index.js';
import { checkDefinitions, type Definitions, type Storable } from '../definitions.js';
import { columnOf } from '../format/columns.js';
import type { Bytes } from '../format/envelope.js';
import { type Layout, readLayout, type Sorted } from '../format/layout.js';
import { Catalogue, type LoadedTable } from './catalogue.js';
import { refuseCycles } from './cycles.js';
import { rosterOf } from './decode.js';
import { announce } from './differences.js';
import { keptId, type Roster, valuesAt, withLiveTargets } from './image.js';
import type { LoadOptions } from './options.js';
import { unusedIndexesOf } from './unused-indexes.js';

/** How the contents of a registry are replaced. */
export interface ReplaceOptions {
  /** Singletons that stay as they are, and components that stay on the entities that are alive before and after. */
  readonly keep?: Iterable<Storable>;
  /** Whether lifecycle listeners hear of each component that is lost, gained or altered. The default is false. */
  readonly notify?: boolean;
}

/** How to read a snapshot, and how to replace the contents with it. */
export interface RestoreOptions extends LoadOptions, ReplaceOptions {}

/** What a store holds now for the entities of a roster. */
function tableOf(store: ComponentStorage, { ids }: Roster): Table {
  const { definition } = store;
  const single = definition.kind === 'singleton';
  const rowAt = (place: number): number => (single ? 0 : store.find(ids[place] as Entity));
  const members = Int32Array.from(single ? [0] : ids.keys()).filter((place) => rowAt(place) >= 0);
  const columns = definition.fields.map((field, position) =>
    columnOf(field, members.length, (n) => store.read(rowAt(members[n]), position)),
  );
  return { definition, members, columns };
}

/** The steps that `restore` and `fromJSON` share. */
export class Replacer {
  readonly storage: RegistryStorage;
  readonly catalogue: Catalogue;
  /** The names in `keep`. */
  readonly kept: ReadonlySet<string>;
  private readonly keep: readonly Definition[];
  private readonly notifications: Notifications | undefined;

  constructor(call: string, registry: Registry, definitions: Definitions, options: RestoreOptions) {
    this.storage = storageOf(registry);
    const { keep = [], notify = false } = options;
    this.storage.assertReplaceable(call);
    this.catalogue = new Catalogue(this.storage, definitions, options);
    this.keep = checkDefinitions('keep', keep);
    this.kept = new Set(this.keep.map(({ name }) => name));
    this.notifications = checkOption('notify', notify, typeof notify === 'boolean', 'a boolean')
      ? this.storage.notifications()
      : undefined;
  }

  /** `settle` runs after the contents are in place, and before listeners hear of them. */
  replace(roster: Roster, tables: readonly Table[], settle: () => void, backlogs: readonly Backlog[] = []): void {
    const { storage, catalogue, notifications } = this;
    const kept = this.keep
      .flatMap((definition) => storage.find(definition) ?? [])
      .map((store) => tableOf(store, roster));
    const all = [...tables, ...kept];
    for (const table of all) refuseCycles(storage, roster, table);
    const byName = new Map(all.map((table) => [table.definition.name, withLiveTargets(roster, table)]));
    const singletonValues = (definition: Definition): unknown[] => {
      const table = byName.get(definition.name);
      return table ? valuesAt(table, 0) : (catalogue.byName.get(definition.name) ?? definition).fields.map(defaultOf);
    };
    const { ids, rows } = roster;
    const contents = { ids, rows, unused: unusedIndexesOf(roster, all), tables: [...byName.values()], singletonValues };
    storage.replace(contents, notifications && (() => announce(storage, roster, byName, notifications)));
    storage.setBacklogs(backlogs);
    settle();
    notifications?.flush();
  }
}

function sortedStores(storage: RegistryStorage, catalogue: Catalogue, sorted: Sorted): (ComponentStorage | null)[] {
  return sorted.flatMap((name) => {
    if (name === null) return null;
    const definition = catalogue.byName.get(name);
    if (definition?.kind === 'component') return storage.resolve(definition);
    return storage.components().find((store) => store.definition.name === name) ?? [];
  });
}

/** A snapshot cannot say who has seen a component that is kept, left out or made from another, so all of it is new. */
function backlogsOf({ backlogs }: Layout, tables: readonly LoadedTable[]): Backlog[] {
  const saved = new Set(tables.filter(({ definition, savedAs }) => definition.name === savedAs).map((t) => t.savedAs));
  return backlogs.map(({ system, terms, rows }) => ({
    system,
    terms,
    rows: terms[0].map(([, name], n) => (saved.has(name) ? rows[n] : undefined)),
  }));
}

/**
 * Replaces a registry's contents with a snapshot's: the same ids, order, clock and future ids. Views, systems, workers
 * and listeners stay attached. `definitions` must have every component and singleton that the snapshot has.
 */
export function restore(
  registry: Registry,
  bytes: Bytes,
  definitions: Definitions,
  options: RestoreOptions = {},
): void {
  checkOptions('restore()', options, ['migrate', 'codecs', 'keep', 'notify']);
  const replacer = new Replacer('restore()', registry, definitions, options);
  const { storage, catalogue, kept } = replacer;
  const layout = readLayout(bytes);
  const roster = rosterOf(layout);
  const map = (saved: number): Entity => keptId(roster, saved);
  const tables = catalogue.tablesOf(layout, roster, (codec, data) => codec.fromData(data, map), kept);
  const settle = (): void => {
    Object.assign(storage.clock, layout.clock, { tick: layout.tick });
    storage.holdSorted(sortedStores(storage, catalogue, layout.sorted));
  };
  replacer.replace(roster, tables, settle, backlogsOf(layout, tables));
}
