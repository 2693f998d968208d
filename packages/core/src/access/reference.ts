import { PAGE_SHIFT, ROW_MASK, STORAGE_BYTES } from '../memory/layout.js';
import type { Definition } from '../schema/definition.js';
import type { Entity } from '../schema/entity.js';
import { checkValue } from '../schema/values.js';
import type { Store } from '../storage/store.js';
import { type Access, completeClass, type Draft } from './accessors.js';
import { cellSource, fieldScope, indexSource, isScalar, loadSource, rawSource } from './field-source.js';
import { canGenerate, generate, remember } from './generate.js';

// Symbols, because any string may be the name of a field.
const STORE: unique symbol = /* @__PURE__ */ Symbol('store');
const ENTITY: unique symbol = /* @__PURE__ */ Symbol('entity');
const ROW: unique symbol = /* @__PURE__ */ Symbol('row');
const SEEN: unique symbol = /* @__PURE__ */ Symbol('seen');

/** A live reference. Its row holds while the store's membership is as it was seen; after that it looks again. */
interface Reference {
  [STORE]: Store;
  [ENTITY]: Entity;
  [ROW]: number;
  [SEEN]: number;
}

/** Makes a reference to an entity that has the component in `row`. Calling one of many is cheaper than `new` on it. */
export type ReferenceMaker = ((store: Store, entity: Entity, row: number) => object) & { prototype: object };

const makers = new Map<string, ReferenceMaker>();

function rowOf(self: Reference): number {
  const store = self[STORE];
  store.entities.space.assertOpen();
  if (self[SEEN] !== store.rows.touched && store.definition.kind !== 'singleton')
    self[ROW] = store.locate(self[ENTITY]);
  self[SEEN] = store.rows.touched;
  return self[ROW];
}

function access(writable: boolean): Access<Reference> {
  return {
    read(self, field, position) {
      const row = rowOf(self);
      // Stores into a typed array cannot be seen, so handing one out counts as a change.
      if (writable && field.type.kind === 'array') self[STORE].markChanged(row);
      return self[STORE].read(row, position);
    },
    write(self, field, position, value) {
      const store = self[STORE];
      const checked = checkValue(store.definition, field, value);
      const row = rowOf(self);
      store.cells.write(store.rows.blocks[row >> PAGE_SHIFT], row, position, checked);
      store.markChanged(row);
    },
    readAll: (self) => self[STORE].readAll(rowOf(self)),
  };
}

function generatedDraft(definition: Definition): Draft<ReferenceMaker> {
  const locate = `const { rows } = this[STORE];
    const row = this[SEEN] === rows.touched && rows.space.lock === undefined ? this[ROW] : rowOf(this);`;
  const accessors = definition.fields.map((field, n) => {
    if (!isScalar(definition, field)) return 'undefined';
    const index = indexSource(STORAGE_BYTES[field.storage], `rows.blocks[row >> ${PAGE_SHIFT}]`, `(row & ${ROW_MASK})`);
    const cell = cellSource(field, `rows.heap.${field.storage}`, index);
    return `{
      get() { ${locate} return ${loadSource(field, n, cell)}; },
      set(value) { const raw = ${rawSource(field, n, 'value')}; ${locate} ${cell} = raw; this[STORE].markChanged(row); },
    }`;
  });
  return generate(
    { STORE, ENTITY, ROW, SEEN, rowOf, ...fieldScope(definition) },
    `class Reference {
      constructor(store, entity, row) {
        this[STORE] = store; this[ENTITY] = entity; this[ROW] = row; this[SEEN] = store.rows.touched;
      }
    }
    const make = (store, entity, row) => new Reference(store, entity, row);
    make.prototype = Reference.prototype;
    return [make, [${accessors}]];`,
  );
}

function plainDraft(): Draft<ReferenceMaker> {
  const prototype = {};
  const make = (store: Store, entity: Entity, row: number): object =>
    Object.assign(Object.create(prototype), {
      [STORE]: store,
      [ENTITY]: entity,
      [ROW]: row,
      [SEEN]: store.rows.touched,
    });
  return [Object.assign(make, { prototype }), []];
}

export function referenceMaker(definition: Definition, writable: boolean): ReferenceMaker {
  return remember(makers, +writable + definition.signature, () =>
    completeClass(canGenerate() ? generatedDraft(definition) : plainDraft(), definition, writable, access(writable)),
  );
}
