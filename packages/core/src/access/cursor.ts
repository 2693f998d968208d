import { ROW_MASK, STORAGE_BYTES, WRITTEN } from '../memory/layout.js';
import type { Definition } from '../schema/definition.js';
import { checkValue } from '../schema/values.js';
import { type Access, completeClass, type Draft } from './accessors.js';
import type { Cells } from './cells.js';
import { cellSource, fieldScope, indexSource, isScalar, loadSource, rawSource } from './field-source.js';
import { canGenerate, generate, remember } from './generate.js';
import { numberAccessors, PLACE, Place } from './place.js';

// Symbols, because any string may be the name of a field.
export const SEEK: unique symbol = /* @__PURE__ */ Symbol('seek');
const CELLS: unique symbol = /* @__PURE__ */ Symbol('cells');
const BLOCK: unique symbol = /* @__PURE__ */ Symbol('block');
const ROW: unique symbol = /* @__PURE__ */ Symbol('row');

/**
 * The reference that a loop moves from row to row. It checks nothing: the loop keeps its position valid. It reaches only
 * the memory that the heap had when it was made, because arrays that never change compile to constants.
 */
export interface Cursor {
  readonly [CELLS]: Cells;
  readonly [BLOCK]: number;
  readonly [ROW]: number;
  /** Moves to `row` (0..4095) of a block, whose page starts at the row `base`. */
  [SEEK](block: number, row: number, base: number): void;
}

export interface CursorClass {
  new (cells: Cells, block: number, row: number): Cursor;
  prototype: object;
}

/** A `tracked` cursor also sets the `written` bit of each row that it assigns. */
export type CursorMode = 'read' | 'write' | 'tracked';

const classes = new Map<string, CursorClass>();

function markWritten(cursor: Cursor): void {
  const row = cursor[ROW];
  cursor[CELLS].views.i32[cursor[BLOCK] + WRITTEN + ((row & ROW_MASK) >> 5)] |= 1 << row;
}

function access(definition: Definition, mode: CursorMode): Access<Cursor> {
  return {
    read(self, field, position) {
      if (mode === 'tracked' && field.type.kind === 'array') markWritten(self);
      return self[CELLS].read(self[BLOCK], self[ROW], position);
    },
    write(self, field, position, value) {
      // Booleans and numbers are coerced, as the generated accessors coerce them.
      const { kind } = field.type;
      const coerced = kind === 'bool' || (kind !== 'enum' && kind !== 'entity' && isScalar(definition, field));
      const checked = coerced ? (kind === 'bool' ? !!value : value) : checkValue(definition, field, value);
      self[CELLS].write(self[BLOCK], self[ROW], position, checked);
      if (mode === 'tracked') markWritten(self);
    },
    // A generated cursor keeps its row only where a field needs it, so scalars are read through their accessors.
    readAll: (self) =>
      definition.fields.map((field, position) =>
        isScalar(definition, field)
          ? Reflect.get(self, field.name)
          : self[CELLS].read(self[BLOCK], self[ROW], position),
      ),
  };
}

// Engines inline the shortest functions without charging their budget. An accessor is kept to two loads and an indexed
// access so that it is one of them, however many fields a system touches.
function generatedDraft(definition: Definition, mode: CursorMode): Draft<CursorClass> {
  const scalars = definition.fields.filter((field) => isScalar(definition, field));
  const arrays = [...new Set(scalars.map((field) => field.storage))];
  const sizes = [...new Set(arrays.map((storage) => STORAGE_BYTES[storage]))];
  const keys = [...arrays, ...sizes.map((bytes) => `at${bytes}`)];
  const mark = `this[CELLS].views.i32[this[BLOCK] + ${WRITTEN} + ((this[ROW] & ${ROW_MASK}) >> 5)] |= 1 << this[ROW];`;
  const accessors = definition.fields.map((field, n) => {
    if (!scalars.includes(field)) return 'undefined';
    const cell = cellSource(field, `this[${field.storage}]`, `this[at${STORAGE_BYTES[field.storage]}]`);
    return `{
      get() { return ${loadSource(field, n, cell)}; },
      set(value) { ${cell} = ${rawSource(field, n, 'value', true)}; ${mode === 'tracked' ? mark : ''} },
    }`;
  });
  const needsRow = mode === 'tracked' || scalars.length < definition.fields.length;
  // Registered symbols, so that a cursor can be handed from one class of its definition to another.
  const slots = Object.fromEntries(keys.map((key) => [key, Symbol.for(`silva-ecs.${key}`)]));
  return generate(
    { SEEK, CELLS, BLOCK, ROW, ...slots, ...fieldScope(definition) },
    `return [class Cursor {
      constructor(cells, block, row) {
        ${arrays.map((storage) => `this[${storage}] = cells.views.${storage};`).join('')}
        this[CELLS] = cells;
        this[BLOCK] = this[ROW] = 0;
        this[SEEK](block, row & ${ROW_MASK}, row & ~${ROW_MASK});
      }
      [SEEK](block, row, base) {
        ${sizes.map((bytes) => `this[at${bytes}] = ${indexSource(bytes, 'block', 'row')};`).join('')}
        ${needsRow ? 'this[BLOCK] = block; this[ROW] = base + row;' : ''}
      }
    }, [${accessors}]];`,
  );
}

function plainDraft(definition: Definition, mode: CursorMode): Draft<CursorClass> {
  class PlainCursor implements Cursor {
    declare [PLACE]: Place;

    constructor(cells: Cells, block: number, row: number) {
      this[PLACE] = new Place(cells, block, row);
    }

    get [CELLS](): Cells {
      return this[PLACE].cells;
    }

    get [BLOCK](): number {
      return this[PLACE].block;
    }

    get [ROW](): number {
      return this[PLACE].row;
    }

    [SEEK](block: number, row: number, base: number): void {
      Object.assign(this[PLACE], { block, row: base + row });
    }
  }
  const accessors = definition.fields.map((field) => {
    if (!isScalar(definition, field) || field.type.kind !== field.storage) return undefined;
    const { get, set } = numberAccessors(field);
    return { get, set: mode === 'tracked' ? undefined : set };
  });
  return [PlainCursor, accessors];
}

export function cursorClass(definition: Definition, mode: CursorMode): CursorClass {
  return remember(classes, mode + definition.signature, () => {
    const draft = canGenerate() ? generatedDraft(definition, mode) : plainDraft(definition, mode);
    return completeClass(draft, definition, mode !== 'read', access(definition, mode));
  });
}
