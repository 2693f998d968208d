import { type Access, completeClass, type Draft } from '../access/accessors.js';
import { cellSource, fieldScope, indexSource, isScalar, loadSource, rawSource } from '../access/field-source.js';
import { canGenerate, generate, remember } from '../access/generate.js';
import { PAGE_SHIFT, ROW_MASK, STORAGE_BYTES } from '../memory/layout.js';
import type { Definition } from '../schema/definition.js';
import type { Entity } from '../schema/entity.js';
import { checkValue } from '../schema/values.js';
import type { Space } from './space.js';
import type { Store } from './store.js';

// Symbols, because any string may be the name of a field.
const STORE: unique symbol = /* @__PURE__ */ Symbol('store');
const ENTITY: unique symbol = /* @__PURE__ */ Symbol('entity');
const SPACE: unique symbol = /* @__PURE__ */ Symbol('space');
const SEEN: unique symbol = /* @__PURE__ */ Symbol('seen');

/** A live reference. A generated one also has its place in the heap, which holds during the epoch that it has `SEEN`. */
interface Reference {
  [STORE]: Store;
  [ENTITY]: Entity;
}

/** Makes a reference to an entity that has the component in `row`. Calling one of many is cheaper than `new` on it. */
export type ReferenceMaker = ((store: Store, entity: Entity, row: number) => object) & {
  prototype: object;
  /** For generated code that has the space at hand. Only a generated maker has it. */
  Reference?: new (
    space: Space,
    store: Store,
    entity: Entity,
    row: number,
  ) => object;
};

const makers = new Map<string, ReferenceMaker>();

function rowOf(self: Reference): number {
  const store = self[STORE];
  if (store.definition.kind !== 'singleton') return store.locate(self[ENTITY]);
  store.space.assertOpen();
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

// A loop is fast while the engine inlines every use of a reference, and its budget for that counts bytecodes. So an
// accessor has only its test and its access, and leaves the rest to functions that a steady loop never calls. The test
// reads the space alone, so that the engine can share one between all the references of a loop.
function generatedDraft(definition: Definition): Draft<ReferenceMaker> {
  const scalars = definition.fields.filter((field) => isScalar(definition, field));
  const sizes = [...new Set(scalars.map(({ storage }) => STORAGE_BYTES[storage]))];
  const block = `store.rows.blocks[row >> ${PAGE_SHIFT}]`;
  const seek = (self: string): string =>
    `${self}[SEEN] = space.epoch;
    ${sizes.map((bytes) => `${self}[at${bytes}] = ${indexSource(bytes, block, `(row & ${ROW_MASK})`)};`).join('')}`;
  const isStale = 'this[SEEN] !== space.epoch || space.lock !== undefined';
  const changes: string[] = [];
  const accessors = definition.fields.map((field, n) => {
    if (!scalars.includes(field)) return 'undefined';
    const cell = cellSource(field, `space.heap.${field.storage}`, `this[at${STORAGE_BYTES[field.storage]}]`);
    const encode = `value = ${rawSource(field, n, 'value')};`;
    const isNumber = field.type.kind === field.storage;
    changes.push(
      `function change${n}(self, value) { ${isNumber ? encode : ''} self[STORE].markChanged(refresh(self)); }`,
    );
    return `{
      get() { const space = this[SPACE]; if (${isStale}) refresh(this); return ${loadSource(field, n, cell)}; },
      set(value) {
        const space = this[SPACE];
        ${isNumber ? '' : encode}
        if (typeof value !== "number" || ${isStale} || this[STORE].changed !== undefined) change${n}(this, value);
        ${cell} = value;
      },
    }`;
  });
  const places = Object.fromEntries(sizes.map((bytes) => [`at${bytes}`, Symbol('at')]));
  return generate(
    { STORE, ENTITY, SPACE, SEEN, rowOf, ...places, ...fieldScope(definition) },
    `function refresh(self) { const row = rowOf(self), store = self[STORE], { space } = store; ${seek('self')} return row; }
    ${changes.join('\n')}
    function Reference(space, store, entity, row) {
      this[SPACE] = space; this[STORE] = store; this[ENTITY] = entity; ${seek('this')}
    }
    const make = (store, entity, row) => new Reference(store.space, store, entity, row);
    return [Object.assign(make, { prototype: Reference.prototype, Reference }), [${accessors}]];`,
  );
}

function plainDraft(): Draft<ReferenceMaker> {
  class PlainReference implements Reference {
    declare [STORE]: Store;
    declare [ENTITY]: Entity;

    constructor(store: Store, entity: Entity) {
      this[STORE] = store;
      this[ENTITY] = entity;
    }
  }
  const make = (store: Store, entity: Entity): object => new PlainReference(store, entity);
  return [Object.assign(make, { prototype: PlainReference.prototype }), []];
}

export function referenceMaker(definition: Definition, writable: boolean): ReferenceMaker {
  return remember(makers, +writable + definition.signature, () =>
    completeClass(canGenerate() ? generatedDraft(definition) : plainDraft(), definition, writable, access(writable)),
  );
}
