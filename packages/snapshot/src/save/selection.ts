import { checkOption, checkOptions, SilvaError } from '../../../base/src/index.js';
import type { EntityLike } from '../../../core/src/index.js';
import {
  type Backlog,
  PAGE_ROWS,
  PAGE_WORDS,
  type Pages,
  runEnd,
  type Store,
  type World,
} from '../../../core/src/internal.js';
import type { Codecs } from '../codecs.js';
import { checkDefinitions, compareNames, type Storable } from '../definitions.js';
import type { RowSet } from '../format/row-sets.js';
import { coverageOf, type Scope } from '../format/scope.js';

/** What to save or sum. By default, everything. */
export interface SnapshotOptions {
  /** Only these components and singletons. */
  readonly only?: Iterable<Storable>;
  /** Not these components and singletons. */
  readonly except?: Iterable<Storable>;
  /** Only these entities, which must be alive. */
  readonly entities?: Iterable<EntityLike>;
  /** How to write the values of `object` fields. */
  readonly codecs?: Codecs;
}

/** Stretches of rows, none crossing a page: the first row of each, and then its length. */
export type Spans = number[];

/** The part of a registry that some options pick. */
export class Selection {
  readonly scope: Scope;
  /** In the order of their names. */
  readonly stores: Store[];
  /** For each page that has any, a bit for each chosen row. Absent when all entities are chosen. */
  readonly chosen: Map<number, Int32Array> | undefined;
  private readonly world: World;
  private readonly epoch: number;
  private readonly mask = new Int32Array(PAGE_WORDS);

  constructor(call: string, world: World, options: SnapshotOptions) {
    world.space.assertOpen();
    const { only, except = [], entities } = checkOptions(call, options, ['only', 'except', 'entities', 'codecs']);
    const namesOf = (what: string, list: Iterable<Storable>): Set<string> =>
      new Set(checkDefinitions(what, list).map(({ name }) => name));
    const unwanted = namesOf('except', except);
    const names = only === undefined ? [...unwanted] : [...namesOf('only', only)].filter((name) => !unwanted.has(name));
    this.world = world;
    this.scope = { only: only !== undefined, names: names.sort(compareNames) };
    this.chosen = entities === undefined ? undefined : choose(world, entities);
    this.epoch = world.space.epoch;
    const covers = coverageOf(this.scope);
    this.stores = [...world.stores.components, ...world.stores.singletons]
      .filter(({ definition, rows }) => rows.count > 0 && covers(definition.name))
      .sort((a, b) => compareNames(a.definition.name, b.definition.name));
  }

  /** The stores that have anything chosen, each with its rows. */
  tables(): [Store, Spans][] {
    return this.stores
      .map((store): [Store, Spans] => [
        store,
        store.definition.kind === 'singleton' ? [0, 1] : this.spansOf(store.rows),
      ])
      .filter(([, spans]) => spans.length > 0);
  }

  /** What the fixed systems have yet to see of the chosen entities and components. */
  backlogs(): (Omit<Backlog, 'rows'> & { readonly rows: RowSet[] })[] {
    const covers = coverageOf(this.scope);
    return this.world.bookmarks
      .save()
      .filter(({ terms: [watched] }) => watched.some(([, name]) => covers(name)))
      .map(({ system, terms, rows }) => ({
        system,
        terms,
        rows: rows.map((set, n) => (set && covers(terms[0][n][1]) ? this.narrow(set) : new Uint32Array(0))),
      }));
  }

  assertUnchanged(): void {
    const { entities } = this.world;
    const tables = [entities.rows, ...this.stores.map((store) => store.rows)];
    if (tables.every((table) => table.touched <= this.epoch)) return;
    throw new SilvaError('CODEC_FAILED', 'A codec changed the registry while it was being saved. It may only read.');
  }

  /** The chosen rows of the entity table or of a component. */
  spansOf(table: Pages): Spans {
    const { chosen, mask } = this;
    const { i32 } = table.heap;
    const spans: Spans = [];
    for (let page = 0, pages = this.world.entities.pageCount; page < pages; page++) {
      const block = table.occupiedBlock(page);
      const bits = chosen?.get(page);
      if (block === 0 || (chosen && !bits)) continue;
      for (let word = 0; word < PAGE_WORDS; word++) mask[word] = i32[block + word] & (bits ? bits[word] : -1);
      for (let start = runEnd(mask, 0, 0, PAGE_ROWS, 0); start < PAGE_ROWS; ) {
        const end = runEnd(mask, 0, start, PAGE_ROWS, 1);
        spans.push(page * PAGE_ROWS + start, end - start);
        start = runEnd(mask, 0, end, PAGE_ROWS, 0);
      }
    }
    return spans;
  }

  private narrow(set: RowSet): RowSet {
    if (!this.chosen) return set;
    const pairs: number[] = [];
    for (let n = 0; n < set.length; n += 2) {
      const bits = set[n + 1] & (this.chosen.get(Math.floor(set[n] / PAGE_WORDS))?.[set[n] % PAGE_WORDS] ?? 0);
      if (bits !== 0) pairs.push(set[n], bits);
    }
    return new Uint32Array(pairs);
  }
}

function choose(world: World, entities: Iterable<EntityLike>): Map<number, Int32Array> {
  checkOption('entities', entities, Symbol.iterator in Object(entities), 'a list of entities');
  const chosen = new Map<number, Int32Array>();
  for (const entity of [...entities]) {
    const row = world.entities.locate(entity);
    const page = Math.floor(row / PAGE_ROWS);
    const bits = chosen.get(page) ?? new Int32Array(PAGE_WORDS);
    bits[(row % PAGE_ROWS) >> 5] |= 1 << row;
    chosen.set(page, bits);
  }
  return chosen;
}

export function countRows(spans: Spans): number {
  let count = 0;
  for (let n = 1; n < spans.length; n += 2) count += spans[n];
  return count;
}
