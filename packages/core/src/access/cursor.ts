import { PAGE_SHIFT, ROW_MASK, STORAGE_BYTES, WRITTEN } from '../memory/layout.js';
import type { Definition, Field } from '../schema/definition.js';
import { checkValue, holdsEntities } from '../schema/values.js';
import { type Access, completeClass, type Draft } from './accessors.js';
import { type Cells, NO_PAGE, SHORT_WORDS } from './cells.js';
import { cellSource, fieldScope, indexSource, isScalar, loadSource, rawSource } from './field-source.js';
import { canGenerate, generate, remember } from './generate.js';
import { hasNamedPlace, numberAccessors, PLACE, Place } from './place.js';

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
type CursorMode = 'read' | 'write' | 'tracked';

const classes = new Map<string, CursorClass>();

function markWritten(cursor: Cursor): void {
  const row = cursor[ROW];
  cursor[CELLS].views.i32[cursor[BLOCK] + WRITTEN + ((row & ROW_MASK) >> 5)] |= 1 << row;
}

function access(definition: Definition, mode: CursorMode): Access<Cursor> {
  return {
    read(self, field, position) {
      const { kind } = field.type;
      if (mode === 'tracked' && kind === 'array') markWritten(self);
      if (kind === 'array' || kind === 'string') return self[CELLS].keep(self[BLOCK], self[ROW], position);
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

const hasKeptArrays = (field: Field): boolean => field.type.kind === 'array' && !holdsEntities(field);

/** The body of the getter of a field that is not a scalar, if it has a faster one than `Access.read`. */
function getterSource(field: Field, position: number, mark: string): string | undefined {
  const { type, offset, width } = field;
  if (type.kind === 'object') return `return this[CELLS].object(this[BLOCK], this[ROW], ${position});`;
  if (type.kind === 'entity') {
    return `return ${cellSource(field, 'this[CELLS].views.f64', indexSource(8, 'this[BLOCK]', `(this[ROW] & ${ROW_MASK})`))};`;
  }
  if (hasKeptArrays(field)) {
    // The page of the last read is at hand. Its arrays are right for any row of its block.
    return `${mark}
      const page = this[page${position}];
      const known = page.block === this[BLOCK] ? page.values[this[ROW] & ${ROW_MASK}] : undefined;
      if (known !== undefined) return known;
      this[page${position}] = this[CELLS].kept[${position}][this[ROW] >> ${PAGE_SHIFT}] ?? NO_PAGE;
      return this[CELLS].keep(this[BLOCK], this[ROW], ${position});`;
  }
  if (type.kind !== 'string' || width > SHORT_WORDS * 4) return undefined;
  const count = width / 4;
  const same = Array.from({ length: count }, (_, n) => `words[at + ${n}] === i32[block + at + ${offset / 4 + n}]`);
  return `const cells = this[CELLS], block = this[BLOCK], row = this[ROW], page = cells.kept[${position}][row >> ${PAGE_SHIFT}];
    if (page !== undefined) {
      const known = page.values[row & ${ROW_MASK}];
      const { words } = page, { i32 } = cells.views, at = (row & ${ROW_MASK}) * ${count};
      if (known !== undefined && ${same.join(' && ')}) return known;
    }
    return cells.keep(block, row, ${position});`;
}

// Engines inline the shortest functions without charging their budget. An accessor is kept to two loads and an indexed
// access so that it is one of them, however many fields a system touches.
function generatedDraft(definition: Definition, mode: CursorMode): Draft<CursorClass> {
  const scalars = definition.fields.filter((field) => isScalar(definition, field));
  const arrays = [...new Set(scalars.map((field) => field.storage))];
  const sizes = [...new Set(arrays.map((storage) => STORAGE_BYTES[storage]))];
  const pages = definition.fields.flatMap((field, n) => (hasKeptArrays(field) ? `page${n}` : []));
  const keys = [...arrays, ...pages, ...sizes.map((bytes) => `at${bytes}`)];
  const mark = `this[CELLS].views.i32[this[BLOCK] + ${WRITTEN} + ((this[ROW] & ${ROW_MASK}) >> 5)] |= 1 << this[ROW];`;
  const accessors = definition.fields.map((field, n) => {
    if (!scalars.includes(field)) {
      const getter = getterSource(field, n, mode === 'tracked' ? mark : '');
      return getter ? `{ get() { ${getter} } }` : 'undefined';
    }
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
    { SEEK, CELLS, BLOCK, ROW, NO_PAGE, ...slots, ...fieldScope(definition) },
    `return [class Cursor {
      constructor(cells, block, row) {
        ${arrays.map((storage) => `this[${storage}] = cells.views.${storage};`).join('')}
        this[CELLS] = cells;
        ${sizes.map((bytes) => `this[at${bytes}] = ${indexSource(bytes, 'block', `(row & ${ROW_MASK})`)};`).join('')}
        this[BLOCK] = block; this[ROW] = row;
        ${pages.map((page) => `this[${page}] = NO_PAGE;`).join('')}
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
      this[PLACE].seek(block, base + row);
    }

    get '\0place'(): Place {
      return this[PLACE];
    }
  }
  const accessors = definition.fields.map((field) => {
    const isNumber = isScalar(definition, field) && field.type.kind === field.storage;
    return isNumber && hasNamedPlace(definition) ? numberAccessors(field, mode === 'tracked') : undefined;
  });
  return [PlainCursor, accessors];
}

export function cursorClass(definition: Definition, mode: CursorMode): CursorClass {
  return remember(classes, mode + definition.signature, () => {
    const draft = canGenerate() ? generatedDraft(definition, mode) : plainDraft(definition, mode);
    return completeClass(draft, definition, mode !== 'read', access(definition, mode));
  });
}
