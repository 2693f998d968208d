import { type Entity, type FieldType, NULL_ENTITY, type Registry } from '../../../core/src/index.js';
import { type ComponentStorage, forEachRow, storageOf } from '../../../core/src/persistence/index.js';
import { type Codecs, FieldCodec } from '../codecs.js';
import { Selection, type SnapshotOptions } from '../save/selection.js';
import { impossibleValue } from '../save/snapshot.js';
import { SCENE_FORMAT, SCENE_VERSION, type Scene, spellId } from './scene.js';

/** 0.1 and not 0.10000000149011612: the fewest digits that are stored as the same `f32`. */
function shortest(value: number): number {
  for (let digits = 1; digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}

/** A value as JSON, or `undefined` if it is not one of its type. */
function spell(type: FieldType, value: unknown): unknown {
  if (type.kind === 'array') {
    const elements = Array.from(value as Float64Array, (element) => spell(type.element, element));
    return elements.includes(undefined) ? undefined : elements;
  }
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'number') return value;
  if (type.kind === 'entity') {
    if (value === NULL_ENTITY) return null;
    return Number.isSafeInteger(value) && value >= 0 ? spellId(value as Entity) : undefined;
  }
  if (Object.is(value, -0)) return '-0';
  if (!Number.isFinite(value)) return String(value);
  return type.kind === 'f32' ? shortest(value) : value;
}

/** Returns what spells a row of the store. A relation's target must be among `present`. */
function speller(
  store: ComponentStorage,
  codecs: Codecs | undefined,
  present: ReadonlyMap<Entity, unknown>,
): (row: number) => Record<string, unknown> {
  const { name, fields, onTargetDestroyed } = store.definition;
  const fieldCodecs = fields.map(
    (field) => field.type.kind === 'object' && FieldCodec.require(codecs, name, field.name),
  );
  return (row) => {
    const entries = fields.flatMap((field, position) => {
      const value = store.read(row, position);
      const codec = fieldCodecs[position];
      if (codec) return value === undefined ? [] : [[field.name, JSON.parse(codec.toText(value))]];
      const spelt = onTargetDestroyed && !present.has(value as Entity) ? null : spell(field.type, value);
      if (spelt === undefined) throw impossibleValue(name, field, value ?? 'a number');
      return [[field.name, spelt]];
    });
    return Object.fromEntries(entries);
  };
}

/** A registry's entities, components and singletons as plain data that people can read and `fromJSON` loads. */
export function toJSON(registry: Registry, options: SnapshotOptions = {}): Scene {
  const storage = storageOf(registry);
  const selection = new Selection('toJSON()', storage, options);
  type Entries = [name: string, values: Record<string, unknown>][];
  const singletons: Entries = [];
  const byEntity = new Map<Entity, Entries>();
  forEachRow(selection.entities.spans(), (row) => byEntity.set(storage.idAt(row), []));
  for (const [store, spans] of selection.tables()) {
    const { name, kind } = store.definition;
    const spellRow = speller(store, options.codecs, byEntity);
    forEachRow(spans, (row) => {
      (kind === 'singleton' ? singletons : byEntity.get(storage.idAt(row)))?.push([name, spellRow(row)]);
    });
  }
  selection.assertUnchanged();
  return {
    format: SCENE_FORMAT,
    version: SCENE_VERSION,
    singletons: Object.fromEntries(singletons),
    entities: Array.from(byEntity, ([id, entries]) => ({ id: spellId(id), components: Object.fromEntries(entries) })),
  };
}
