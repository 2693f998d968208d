import { checkOption, checkOptions } from '../../../base/src/index.js';
import type { Definition, Entity, Registry } from '../../../core/src/index.js';
import { type Backlog, internalsOf, type Pages, type Store, type World } from '../../../core/src/internal.js';
import { checkDefinitions, type Definitions, type Storable } from '../definitions.js';
import { columnOf } from '../format/columns.js';
import type { Bytes } from '../format/envelope.js';
import { type Layout, readLayout, type Sorted } from '../format/layout.js';
import { Catalogue, type LoadedTable } from './catalogue.js';
import { rosterOf } from './decode.js';
import { announce, News } from './differences.js';
import { keptId, type Roster, type Table } from './image.js';
import type { LoadOptions } from './options.js';
import { assertReplaceable, Replacement } from './replacement.js';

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
function tableOf(store: Store, { ids }: Roster): Table {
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
  readonly world: World;
  readonly catalogue: Catalogue;
  /** The names in `keep`. */
  readonly kept: ReadonlySet<string>;
  private readonly keep: readonly Definition[];
  private readonly news: News | undefined;

  constructor(call: string, registry: Registry, definitions: Definitions, options: RestoreOptions) {
    const internals = internalsOf(registry);
    const { keep = [], notify = false } = options;
    assertReplaceable(call, internals);
    this.world = internals.world;
    this.catalogue = new Catalogue(this.world, definitions, options);
    this.keep = checkDefinitions('keep', keep);
    this.kept = new Set(this.keep.map(({ name }) => name));
    this.news = checkOption('notify', notify, typeof notify === 'boolean', 'a boolean')
      ? new News(registry)
      : undefined;
  }

  /** `settle` runs after the contents are in place, and before listeners hear of them. */
  replace(roster: Roster, tables: readonly Table[], settle: () => void, backlogs: readonly Backlog[] = []): void {
    const { world, news } = this;
    const kept = this.keep
      .flatMap((definition) => world.stores.find(definition) ?? [])
      .map((store) => tableOf(store, roster));
    const replacement = new Replacement(world, roster, [...tables, ...kept], this.catalogue.byName);
    replacement.run(news && (() => announce(world, replacement, news)));
    world.bookmarks.load(backlogs);
    settle();
    news?.tell();
  }
}

function sortedTables({ stores, entities }: World, catalogue: Catalogue, sorted: Sorted): Pages[] {
  return sorted.flatMap((name) => {
    if (name === null) return entities.rows;
    const definition = catalogue.byName.get(name);
    if (definition?.kind === 'component') return stores.resolve(definition).rows;
    return stores.components.find((store) => store.definition.name === name)?.rows ?? [];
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
  const { world, catalogue, kept } = replacer;
  const layout = readLayout(bytes);
  const roster = rosterOf(layout);
  const map = (saved: number): Entity => keptId(roster, saved);
  const tables = catalogue.tablesOf(layout, roster, (codec, data) => codec.fromData(data, map), kept);
  const settle = (): void => {
    Object.assign(world.clock, layout.clock, { tick: layout.tick });
    world.packer.holdOrder(sortedTables(world, catalogue, layout.sorted));
  };
  replacer.replace(roster, tables, settle, backlogsOf(layout, tables));
}
