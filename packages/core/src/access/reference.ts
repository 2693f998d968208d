import { PAGE_SHIFT, ROW_MASK } from '../memory/layout.js';
import type { Definition } from '../schema/definition.js';
import type { Entity } from '../schema/entity.js';
import { checkValue } from '../schema/values.js';
import type { Store } from '../storage/store.js';
import { type Access, completeClass, type Draft } from './accessors.js';
import { fieldScope, heapCellSource, isScalar, loadSource, rawSource } from './field-source.js';
import { canGenerate, generate, remember } from './generate.js';

// Symbols, because any string may be the name of a field.
const STORE: unique symbol = /* @__PURE__ */ Symbol('store');
const ENTITY: unique symbol = /* @__PURE__ */ Symbol('entity');

/** A live reference. It holds the entity and not its row, so it finds the row anew, and checks it, at every access. */
interface Reference {
  [STORE]: Store;
  [ENTITY]: Entity;
}

export interface ReferenceClass {
  new (store: Store, entity: Entity): object;
  prototype: object;
}

const classes = new Map<string, ReferenceClass>();

function rowOf({ [STORE]: store, [ENTITY]: entity }: Reference): number {
  if (store.definition.kind !== 'singleton') return store.locate(entity);
  store.entities.space.assertOpen();
  return 0;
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

function generatedDraft(definition: Definition): Draft<ReferenceClass> {
  const locate = `const store = this[STORE], at = ${definition.kind === 'singleton' ? 'rowOf(this)' : 'store.locate(this[ENTITY])'},
    block = store.rows.blocks[at >> ${PAGE_SHIFT}], row = at & ${ROW_MASK};`;
  const accessors = definition.fields.map((field, n) => {
    if (!isScalar(definition, field)) return 'undefined';
    const cell = heapCellSource(field, 'store.heap');
    return `{
      get() { ${locate} return ${loadSource(field, n, cell)}; },
      set(value) { const raw = ${rawSource(field, n, 'value')}; ${locate} ${cell} = raw; store.markChanged(at); },
    }`;
  });
  return generate(
    { STORE, ENTITY, rowOf, ...fieldScope(definition) },
    `return [class Reference { constructor(store, entity) { this[STORE] = store; this[ENTITY] = entity; } }, [${accessors}]];`,
  );
}

function plainDraft(): Draft<ReferenceClass> {
  class PlainReference {
    constructor(store: Store, entity: Entity) {
      (this as unknown as Reference)[STORE] = store;
      (this as unknown as Reference)[ENTITY] = entity;
    }
  }
  return [PlainReference, []];
}

export function referenceClass(definition: Definition, writable: boolean): ReferenceClass {
  return remember(classes, +writable + definition.signature, () =>
    completeClass(canGenerate() ? generatedDraft(definition) : plainDraft(), definition, writable, access(writable)),
  );
}
