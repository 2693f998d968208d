import { toRaw } from '../access/cells.js';
import { cellSource, fieldScope, indexSource, rawSource } from '../access/field-source.js';
import { canGenerate, generate, remember } from '../access/generate.js';
import { PAGE_SHIFT, ROW_MASK, STORAGE_BYTES } from '../memory/layout.js';
import type { Definition, Field } from '../schema/definition.js';
import { checkValue, defaultOf } from '../schema/values.js';
import type { Store } from './store.js';

/**
 * Stores a user's values for the entity in `row`, whose slot is `index`, and returns `STORED`. It stores nothing unless
 * it can store all: it throws for a value that is refused, and otherwise returns values for the caller to store.
 */
export type Writer = (row: number, index: number, values: unknown) => unknown;

/** `emplace` also makes the row a member, and `patch` keeps the fields that are left out. None calls a listener. */
export type WriteCall = 'emplace' | 'replace' | 'patch';

export const STORED: symbol = /* @__PURE__ */ Symbol('stored');

/** The steps of storing one component's values, as source. They need `writeScope`, `store` and `defaults` in scope. */
interface WriteSource {
  /** Runs `decline` unless `values` is absent, or an object with no other keys than the fields. */
  screen(decline: string): string;
  /** Reads and checks `values`. It may run a user's getters. */
  readonly read: string;
  /** Fills in the defaults that are no plain numbers. It may run a user's functions. */
  readonly fill: string;
  /** Refuses a relation's target. `source` is the entity, if it exists yet. */
  vet(source: string): string;
  /** Stores at `block`, `row` and `index`. It cannot fail. */
  readonly write: string;
  /** An object of what has been read and made. */
  readonly gathered: string;
}

const writers = new Map<string, (store: Store) => Writer>();
const decline: Writer = (_row, _index, values) => values;

/** Whether a field is stored as one number, which a double can hold. */
export const isNumeric = (field: Field): boolean => !/^(string|array|object|[iu]64)$/.test(field.type.kind);

export function rawDefaults(definition: Definition): Float64Array {
  return Float64Array.from(definition.fields, (field) => (isNumeric(field) ? toRaw(field, field.default) : 0));
}

export function canWrite({ fields }: Definition): boolean {
  // A field named like a member of Object.prototype would seem present in every object.
  return canGenerate() && fields.every((field) => !(field.name in Object.prototype));
}

export function writeScope(definition: Definition): Record<string, unknown> {
  const check = definition.fields.map((field) => (value: unknown) => checkValue(definition, field, value));
  return { encode: fieldScope(definition).encode, check };
}

/** Statements that run `decline` unless the variable `values` is an object with no other keys than the fields. */
export function screenSource(fields: readonly Field[], values: string, decline: string): string {
  const isUnknown = fields.map(({ name }) => `key !== ${JSON.stringify(name)} && `).join('');
  // For a literal, the test of its constructor costs nothing beyond the check of its shape, and spares the other two.
  return `if (${values} === null || ${values}.constructor !== Object && (typeof ${values} !== "object" || Array.isArray(${values}) || ArrayBuffer.isView(${values}))) ${decline};
    for (const key in ${values}) if (${isUnknown}true) ${decline};`;
}

/** Every variable ends in `suffix`, so that one function can hold several components. `partial` takes no defaults. */
export function writeSource({ fields, onTargetDestroyed }: Definition, suffix: string, partial = false): WriteSource {
  const [values, store] = [`values${suffix}`, `store${suffix}`];
  const each = (source: (field: Field, n: number, given: string, raw: string) => string): string =>
    fields.map((field, n) => source(field, n, `given${n}${suffix}`, `raw${n}${suffix}`)).join('');
  const checked = (field: Field, n: number, given: string): string => {
    if (!isNumeric(field)) return field.type.kind === 'object' ? given : `check${suffix}[${n}](${given})`;
    const raw = rawSource(field, n, given).replace('encode[', `encode${suffix}[`);
    return field.type.kind === 'entity' ? `Number.isSafeInteger(${given}) && ${given} > 0 ? ${given} : ${raw}` : raw;
  };
  const stored = (field: Field, n: number, raw: string): string => {
    if (field.type.kind === 'object') return `${store}.objects[${n}][index] = ${raw};`;
    if (!isNumeric(field)) return `${store}.cells.write(block, row, ${n}, ${raw});`;
    const at = indexSource(STORAGE_BYTES[field.storage], 'block', `(row & ${ROW_MASK})`);
    const link = onTargetDestroyed ? `${store}.relation.link(index, ${raw});` : '';
    return `{ ${cellSource(field, `heap.${field.storage}`, at)} = ${raw}; ${link} }`;
  };
  return {
    screen: (decline) => `if (${values} !== undefined) { ${screenSource(fields, values, decline)} }`,
    read: each((field, n, given, raw) => {
      const absent = isNumeric(field) ? `defaults${suffix}[${n}]` : 'undefined';
      return `const ${given} = ${values}?.[${JSON.stringify(field.name)}];
        let ${raw} = ${given} === undefined ? ${absent} : ${checked(field, n, given)};`;
    }),
    fill: each((field, n, _, raw) =>
      partial || isNumeric(field) ? '' : `if (${raw} === undefined) ${raw} = defaultOf(fields${suffix}[${n}]);`,
    ),
    vet: (source) =>
      onTargetDestroyed
        ? `${store}.checkLink(${partial ? `given0${suffix} === undefined ? undefined : ` : ''}raw0${suffix}, ${source});`
        : '',
    write: each((field, n, given, raw) => `${partial ? `if (${given} !== undefined) ` : ''}${stored(field, n, raw)}`),
    gathered: `{ ${each((field, _, given, raw) => `${JSON.stringify(field.name)}: ${isNumeric(field) ? given : raw},`)} }`,
  };
}

/** The code is shared between registries. While only one uses it, the engine treats that one's parts as constants. */
export function writerFor(store: Store, call: WriteCall): Writer {
  const { definition } = store;
  if (!canWrite(definition)) return decline;
  const make = remember(writers, call + definition.signature, () => {
    const source = writeSource(definition, '', call === 'patch');
    const isNew = call === 'emplace';
    const unfit = isNew
      ? 'block === 0 || store.required.length > 0 || rows.hasIn(block, row)'
      : 'store.replaceIsWatched';
    const joined = `entities.addHint(index, hint);
      if (store.joinIsWatched) store.admit(row); else rows.insertIn(block, row);`;
    // A user's getter or default may change the registry, and with it the row. The epoch shows that.
    return generate<(store: Store) => Writer>(
      { scope: { ...writeScope(definition), defaultOf, STORED } },
      `return (given) => {
        const { encode, check, defaultOf, STORED } = scope, store = given, { heap, space, entities, rows, hint } = store;
        return (row, index, values) => {
          const block = rows.blocks[row >> ${PAGE_SHIFT}];
          if (${unfit}) return values;
          ${source.screen('return values')}
          const { defaults } = store, { epoch } = space${source.fill && ', { fields } = store.definition'};
          ${source.read}
          ${source.fill}
          if (space.epoch !== epoch) return ${source.gathered};
          ${source.vet('entities.idAt(row)')}
          ${source.write}
          ${isNew ? joined : 'store.markChanged(row);'}
          return STORED;
        };
      };`,
    );
  });
  return make(store);
}
