import { checkOption, checkOptions, SilvaError } from '../../../base/src/index.js';
import type { EntityLike } from '../../../core/src/index.js';
import type {
  Backlog,
  ComponentStorage,
  EntitySelection,
  RegistryStorage,
  Spans,
} from '../../../core/src/persistence/index.js';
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

/** The part of a registry that some options pick. */
export class Selection {
  readonly scope: Scope;
  /** In the order of their names. */
  readonly stores: ComponentStorage[];
  readonly entities: EntitySelection;
  /** Whether all entities are chosen. */
  readonly whole: boolean;
  private readonly storage: RegistryStorage;

  constructor(call: string, storage: RegistryStorage, options: SnapshotOptions) {
    storage.assertOpen();
    const { only, except = [], entities } = checkOptions(call, options, ['only', 'except', 'entities', 'codecs']);
    const namesOf = (what: string, list: Iterable<Storable>): Set<string> =>
      new Set(checkDefinitions(what, list).map(({ name }) => name));
    const unwanted = namesOf('except', except);
    const names = only === undefined ? [...unwanted] : [...namesOf('only', only)].filter((name) => !unwanted.has(name));
    this.storage = storage;
    this.scope = { only: only !== undefined, names: names.sort(compareNames) };
    this.whole = entities === undefined;
    checkOption('entities', entities, this.whole || Symbol.iterator in Object(entities), 'a list of entities');
    this.entities = storage.select(entities);
    const covers = coverageOf(this.scope);
    this.stores = [...storage.components(), ...storage.singletons()]
      .filter(({ definition, size }) => size > 0 && covers(definition.name))
      .sort((a, b) => compareNames(a.definition.name, b.definition.name));
  }

  /** The stores that have anything chosen, each with its rows. */
  tables(): [ComponentStorage, Spans][] {
    return this.stores
      .map((store): [ComponentStorage, Spans] => [
        store,
        store.definition.kind === 'singleton' ? [0, 1] : this.entities.spans(store),
      ])
      .filter(([, spans]) => spans.length > 0);
  }

  /** What the fixed systems have yet to see of the chosen entities and components. */
  backlogs(): (Omit<Backlog, 'rows'> & { readonly rows: RowSet[] })[] {
    const covers = coverageOf(this.scope);
    return this.storage
      .backlogs()
      .filter(({ terms: [watched] }) => watched.some(([, name]) => covers(name)))
      .map(({ system, terms, rows }) => ({
        system,
        terms,
        rows: rows.map((set, n) => (set && covers(terms[0][n][1]) ? this.entities.narrow(set) : new Uint32Array(0))),
      }));
  }

  assertUnchanged(): void {
    if (this.entities.isCurrent(this.stores)) return;
    throw new SilvaError('CODEC_FAILED', 'A codec changed the registry while it was being saved. It may only read.');
  }
}
