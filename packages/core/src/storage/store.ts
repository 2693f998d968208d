import { SilvaError } from '../../../base/src/index.js';
import { Signal } from '../../../signal/src/index.js';
import { Cells, type Sidecar } from '../access/cells.js';
import type { Lookup } from '../access/lookup.js';
import { type Finder, lookupFactory } from '../access/lookup.js';
import type { Heap } from '../memory/heap.js';
import { PAGE_SHIFT, PAGE_WORDS, STORAGE_BYTES, WRITTEN } from '../memory/layout.js';
import { type Definition, hasObjectField } from '../schema/definition.js';
import { isDisabledTag } from '../schema/disabled.js';
import { describeEntity, type Entity, type EntityLike, INDEX_MASK, NULL_ENTITY } from '../schema/entity.js';
import type { Schema } from '../schema/field-types.js';
import type { Checked } from '../schema/values.js';
import type { Entities } from './entities.js';
import { Pages } from './pages.js';
import { type ReferenceMaker, referenceMaker } from './reference.js';
import { cycleError, RelationIndex } from './relation-index.js';
import type { ColumnShape } from './row-copy.js';
import { SlotTable } from './slot-table.js';
import type { Space } from './space.js';
import { Stamps } from './stamps.js';
import type { Stores } from './stores.js';
import { rawDefaults, type WriteCall, type Writer, writerFor } from './writer.js';

export type Moment = 'construct' | 'replace' | 'update' | 'destroy';
export type LifecycleSignal = Signal<[registry: object, entity: Entity]>;

/** All that one registry holds for one component or singleton. A singleton's value is row 0. */
export class Store implements Sidecar, Finder {
  /** The copy of the definition that was passed last, whose defaults apply. */
  definition: Definition;
  defaults: Float64Array;
  readonly heap: Heap;
  readonly space: Space;
  readonly entities: Entities;
  readonly rows: Pages;
  readonly cells: Cells;
  /** This store's bit in an entity's hints. */
  readonly hint: number;
  readonly writers: Record<WriteCall, Writer> = {
    emplace: this.firstWriter('emplace'),
    replace: this.firstWriter('replace'),
    patch: this.firstWriter('patch'),
  };
  readonly makeReference: ReferenceMaker;
  /** Values of `object` fields, by field and entity index, so that they need not move with their rows. */
  readonly objects: (unknown[] | undefined)[];
  readonly relation: RelationIndex | undefined;
  readonly signals: Record<Moment, LifecycleSignal | undefined> = {
    construct: undefined,
    replace: undefined,
    update: undefined,
    destroy: undefined,
  };
  /** For each entity, how far `onDestroy` has got with a loss that is yet to happen. */
  readonly losses: SlotTable = new SlotTable(1);
  /** What `emplace` brings along. */
  readonly required: Definition[] = [];
  added: Stamps | undefined = undefined;
  changed: Stamps | undefined = undefined;
  /** The first edition of an index (see `Space`) since a system last ran that may write it. */
  writtenAt = 0;
  /** Whether adding the component takes more than its values and a bit. */
  addIsWatched = false;
  /** Whether it does so even for a caller that stores objects and links itself. */
  joinIsWatched = false;
  removeIsWatched = false;
  /** Whether anyone must hear before the values are overwritten. */
  replaceIsWatched = false;
  private readonly stores: Stores;
  private readonly isSingleton: boolean;
  private sharedLookup: Lookup<Schema> | undefined = undefined;

  constructor(stores: Stores, definition: Definition, hint: number) {
    this.stores = stores;
    this.isSingleton = definition.kind === 'singleton';
    this.definition = definition;
    this.defaults = rawDefaults(definition);
    this.entities = stores.entities;
    this.heap = this.entities.heap;
    this.space = this.entities.space;
    this.rows = isDisabledTag(definition)
      ? stores.disabled
      : new Pages(this.entities.space, definition.name, definition.blockBytes, columnsOf(definition));
    this.cells = new Cells(definition, this.heap, this);
    this.hint = hint;
    this.makeReference = referenceMaker(definition, true);
    this.objects = definition.fields.map((field) => (field.type.kind === 'object' ? [] : undefined));
    this.relation = definition.onTargetDestroyed && new RelationIndex(this.entities, hint);
    this.rewatch();
  }

  /** The main thread's lookup, which hands out live read-only references. */
  get lookup(): Lookup<Schema> {
    this.sharedLookup ??= lookupFactory(this.definition.signature)<Store>(this, referenceMaker(this.definition, false));
    return this.sharedLookup;
  }

  signal(moment: Moment): LifecycleSignal {
    this.signals[moment] ??= new Signal(() => this.rewatch());
    return this.signals[moment];
  }

  /** Call after a change to anything that the `IsWatched` flags stand for. */
  rewatch(): void {
    const { construct, replace, destroy } = this.signals;
    const isObserved = this.rows.watchers.length > 0;
    const hasSidecar = !!this.relation || hasObjectField(this.definition);
    this.joinIsWatched = isObserved || !!(construct?.size || this.added || this.changed);
    this.addIsWatched = this.joinIsWatched || hasSidecar || this.required.length > 0;
    this.removeIsWatched = isObserved || hasSidecar || !!destroy?.size;
    this.replaceIsWatched = !!replace?.size;
    this.stores.rewatches++;
    if (this.removeIsWatched) this.stores.watchedHints |= this.hint;
    if (destroy?.size) this.stores.listenedHints |= this.hint;
  }

  find(entity: EntityLike): number {
    const row = this.entities.probe(entity);
    return row >= 0 && this.rows.has(row) ? row : -1;
  }

  /** Whether an id is alive and has the component. It ignores the lock. */
  holds(entity: Entity): boolean {
    const row = this.entities.find(entity);
    return row >= 0 && this.rows.has(row);
  }

  locate(entity: EntityLike): number {
    const row = this.entities.locate(entity);
    if (!this.rows.has(row)) throw this.missingError(row);
    return row;
  }

  missingError(row: number): SilvaError {
    const held = this.stores.heldBy(row).map((store) => store.definition.name);
    return missingComponentError(this.entities.idAt(row), this.definition, ` (it has ${held.join(', ') || 'nothing'})`);
  }

  read(row: number, field: number): unknown {
    return this.cells.read(this.rows.blocks[row >> PAGE_SHIFT], row, field);
  }

  /** A copy of every field. */
  readAll(row: number): Checked {
    return this.cells.readAll(this.rows.blocks[row >> PAGE_SHIFT], row);
  }

  /** Stores checked values. With `partial`, fields that have none are kept. The caller has looked for cycles. */
  writeAll(row: number, values: Checked, partial = false): void {
    const block = this.rows.blocks[row >> PAGE_SHIFT];
    for (let field = 0; field < values.length; field++) {
      if (!partial || values[field] !== undefined) this.cells.write(block, row, field, values[field], true);
    }
    this.markChanged(row);
  }

  markChanged(row: number): void {
    this.changed?.set(row, this.space.tick);
  }

  /** Makes a row a member, in a page that has its block. It runs no user code and cannot fail. */
  attach(entity: Entity, row: number, values: Checked): void {
    this.join(entity, row);
    this.writeAll(row, values);
  }

  /** `attach` for an entity that has the hint, with the values of the row `model` of `original`, in any registry. */
  attachCopy(index: number, row: number, original: Store, model: number): void {
    const { objects } = this;
    this.rows.copyRow(original.rows, model, row);
    for (let field = 0; field < objects.length; field++) {
      const values = objects[field];
      if (values !== undefined) values[index] = original.getObject(model, field);
    }
    this.relation?.link(index, original.read(model, 0) as Entity);
    if (this.joinIsWatched) this.admit(row);
    else this.rows.insert(row);
  }

  /** `attach` for a caller that stores the values itself, next. */
  join(entity: Entity, row: number): void {
    this.entities.addHint(entity, this.hint);
    this.admit(row);
  }

  /** `join` for an entity that has the hint. */
  admit(row: number): void {
    this.rows.insertWatched(row);
    this.markChanged(row);
    this.added?.set(row, this.space.tick);
  }

  /** `attach` for the new entities in `start..end-1`. `model` is `start`, or a row that has had the same values. */
  attachRun(start: number, end: number, values: Checked, model: number): void {
    if (this.addIsWatched) {
      for (let row = start; row < end; row++) this.attach(this.entities.idAt(row), row, values);
      return;
    }
    this.rows.insertRange(start, end);
    if (model === start) this.writeAll(start, values);
    this.rows.fillRange(model, start, end);
  }

  /** Ends the membership of the entity in `row`, whose slot is `index`. It runs no user code. */
  detach(index: number, row: number): void {
    const { objects } = this;
    this.relation?.unlink(index);
    for (let field = 0; field < objects.length; field++) {
      const values = objects[field];
      if (values !== undefined) values[index] = undefined;
    }
    this.rows.eraseWatched(row);
  }

  /** Refuses values that would point a relation at a dead entity or, from `source`, close a cycle that it forbids. */
  checkTarget(values: Checked, source?: Entity): void {
    if (this.relation) this.checkLink(values[0] as Entity | undefined, source);
  }

  /** `checkTarget` for a relation, given the target itself. */
  checkLink(target: Entity | undefined, source?: Entity): void {
    if (target === undefined || target === NULL_ENTITY) return;
    if (this.entities.find(target) >= 0) {
      if (source !== undefined && this.relation?.acyclic) this.checkAncestry(source, target);
      return;
    }
    const subject = `${this.definition.name}.target cannot be ${describeEntity(target)}`;
    throw new SilvaError('ENTITY_DEAD', `${subject}, which is not alive. Check valid() first.`);
  }

  /** The target of an entity under this relation, or `NULL_ENTITY`. */
  targetOf(entity: Entity): Entity {
    return this.holds(entity) ? (this.read(this.entities.find(entity), 0) as Entity) : NULL_ENTITY;
  }

  getObject(row: number, field: number): unknown {
    // A loop's reference may outlive its entity, whose index another may have taken.
    return this.rows.has(row) ? this.objects[field]?.[this.indexAt(row)] : undefined;
  }

  setObject(row: number, field: number, value: unknown): void {
    const objects = this.objects[field];
    if (objects && this.rows.has(row)) objects[this.indexAt(row)] = value;
  }

  retarget(row: number, to: Entity, vetted: boolean): void {
    if (!this.rows.has(row)) return;
    this.checkLink(to, vetted ? undefined : this.entities.idAt(row));
    this.relation?.link(this.indexAt(row), to);
  }

  /** Starts tracking, if nobody has asked before. */
  stamps(kind: 'added' | 'changed'): Stamps {
    const { space } = this.entities;
    if (this[kind] === undefined) {
      this[kind] = new Stamps();
      this.rewatch();
      space.epoch++;
      for (const loop of space.loops.stack.slice(0, space.loops.depth)) loop.position.retrack();
    }
    return this[kind];
  }

  /** Turns the `written` bits that loops have set into stamps at `tick`. */
  flushWritten(tick: number): void {
    const { changed, rows } = this;
    if (changed === undefined) return;
    const { i32 } = this.heap;
    for (let page = 0, pages = this.entities.pageCount; page < pages; page++) {
      const at = rows.blocks[page] + WRITTEN;
      for (let word = 0; at !== WRITTEN && word < PAGE_WORDS; word++) {
        if (i32[at + word] === 0) continue;
        changed.raise(page, word, i32[at + word], tick);
        i32[at + word] = 0;
      }
    }
  }

  /** Stands in for a writer until its first call, so that no code is made for calls that never come. */
  private firstWriter(call: WriteCall): Writer {
    return (row, index, values) => {
      this.writers[call] = writerFor(this, call);
      return this.writers[call](row, index, values);
    };
  }

  private checkAncestry(source: Entity, target: Entity): void {
    // Nothing leads back to a leaf, so building a tree from its root costs no walk.
    if (source !== target && !this.relation?.isTarget(source)) return;
    const path = [source];
    // The count ends a cycle that was made before the relation was known to be acyclic.
    for (let above = target; above !== source; above = this.targetOf(above)) {
      if (above === NULL_ENTITY || path.push(above) > this.rows.count + 1) return;
    }
    throw cycleError(this.definition.name, path);
  }

  private indexAt(row: number): number {
    return this.isSingleton ? 0 : this.entities.idAt(row) & INDEX_MASK;
  }
}

function columnsOf({ fields }: Definition): ColumnShape[] {
  return fields.map(({ offset, width, storage }) => ({ offset, bytes: width * STORAGE_BYTES[storage] }));
}

export function missingComponentError(entity: Entity, definition: Definition, detail = ''): SilvaError {
  const subject = `${describeEntity(entity)} has no ${definition.name}${detail}`;
  return new SilvaError('COMPONENT_MISSING', `${subject}. Check has() first, or use tryGet().`);
}
