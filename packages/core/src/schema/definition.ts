import { checkOptions, describeValue, hashedString, SilvaError } from '../../../base/src/index.js';
import type { StorageKind } from '../memory/layout.js';
import { alignToLine, HEADER_BYTES, LINE_BYTES, PAGE_ROWS, STORAGE_BYTES } from '../memory/layout.js';
import { NULL_ENTITY } from './entity.js';
import {
  array,
  entity,
  enumOf,
  type FieldType,
  invalidSchema,
  type ScalarType,
  type Schema,
  string,
} from './field-types.js';
import type { Ref, Values } from './infer.js';
import { checkValues, LENGTH_BYTES } from './values.js';

/** One field of a definition. */
export interface Field {
  readonly name: string;
  readonly type: FieldType;
  /** What `emplace` writes when the field is left out. An array without one is filled with its element's default. */
  readonly default: unknown;
  /** @internal The typed array that holds the column. */
  readonly storage: StorageKind;
  /** @internal Elements a row: 1, an array's length, a string's bytes with its length, or 0 for an object. */
  readonly width: number;
  /** @internal Where the column starts, in bytes from the block's start. */
  readonly offset: number;
}

/** What components, singletons and events have in common. A definition holds no state. */
export interface Definition<S extends Schema = Schema> {
  readonly kind: 'component' | 'singleton' | 'event';
  readonly name: string;
  /** The `hashedString` of the name. */
  readonly id: number;
  readonly schema: S;
  /** The schema's fields, in order. */
  readonly fields: readonly Field[];
  /** Set on a relation: what becomes of the entities that point at one that is destroyed. */
  readonly onTargetDestroyed?: 'destroy' | 'remove';
  /** @internal Whether a relation refuses cycles. Like the defaults, it is no part of the signature. */
  readonly acyclic: boolean;
  /** @internal Equal for definitions that are the same one. JSON, which `fromSignature` reads back. */
  readonly signature: string;
  /** @internal */
  readonly blockBytes: number;
}

/** Data that an entity can have. */
export interface Component<S extends Schema = Schema> extends Definition<S> {
  readonly kind: 'component';
}

/** One value a registry, visible on every thread. */
export interface Singleton<S extends Schema = Schema> extends Definition<S> {
  readonly kind: 'singleton';
}

/** An event that systems emit from any thread. */
export interface EventType<S extends Schema = Schema> extends Definition<S> {
  readonly kind: 'event';
  /** Carries the listeners' argument type for inference; never present at run time. */
  readonly payload?: Ref<S>;
}

/** A component that points at another entity, with a reverse index. */
export interface Relation extends Component<{ target: ScalarType<'entity'> }> {
  readonly onTargetDestroyed: 'destroy' | 'remove';
}

const MAX_ROW_BYTES = 65536;
const MAX_SINGLETON_BYTES = 2 ** 30;

/** A checked copy of a type, with its keys in the one order that signatures use. */
function normalize(type: FieldType, where: string): FieldType {
  const kind = type?.kind;
  if (kind === 'enum') return enumOf(...type.values);
  if (kind === 'string') return string(type.maxBytes);
  if (kind === 'array') return array({ kind: type.element?.kind }, type.length);
  if (kind === 'object' && typeof type.make === 'function') return { kind, make: type.make };
  if (kind === 'object' || kind === 'bool' || kind === 'entity' || Object.hasOwn(STORAGE_BYTES, kind)) return { kind };
  throw invalidSchema(`${where} is ${describeValue(type)}, not a field type. Use one such as f32, bool or string(16).`);
}

function columnOf(type: FieldType): [storage: StorageKind, width: number, zero: unknown] {
  switch (type.kind) {
    case 'bool':
      return ['u8', 1, false];
    case 'entity':
      return ['f64', 1, NULL_ENTITY];
    case 'enum':
      return [type.values.length > 256 ? 'u16' : 'u8', 1, type.values[0]];
    case 'string':
      return ['u8', LENGTH_BYTES + Math.ceil(type.maxBytes / 4) * 4, ''];
    case 'array':
      return [columnOf(type.element)[0], type.length, undefined];
    case 'object':
      return ['u8', 0, undefined];
    default:
      return [type.kind, 1, type.kind === 'i64' || type.kind === 'u64' ? 0n : 0];
  }
}

export function define(
  kind: Definition['kind'],
  name: string,
  schema: Schema,
  defaults?: unknown,
  onTargetDestroyed?: Definition['onTargetDestroyed'],
  acyclic = false,
): Definition {
  if (typeof name !== 'string') throw invalidSchema(`${kind}() takes a name first, not ${describeValue(name)}.`);
  if (typeof schema !== 'object' || schema === null || Array.isArray(schema)) {
    throw invalidSchema(`The schema of ${name} is ${describeValue(schema)}. Pass an object such as { x: f32 }.`);
  }
  const [rows, limit] = kind === 'component' ? [PAGE_ROWS, MAX_ROW_BYTES] : [1, MAX_SINGLETON_BYTES];
  let blockBytes = HEADER_BYTES;
  let rowBytes = 0;
  const fields = Object.keys(schema).map((field) => {
    const type = normalize(schema[field], `${name}.${field}`);
    const [storage, width, zero] = columnOf(type);
    const bytes = width * STORAGE_BYTES[storage];
    const offset = blockBytes;
    rowBytes += bytes;
    blockBytes += alignToLine(bytes * rows) + LINE_BYTES;
    if (rowBytes > limit) {
      throw invalidSchema(`${name}.${field} brings ${name} to ${rowBytes} bytes; a ${kind} holds at most ${limit}.`);
    }
    return { name: field, type, default: zero, storage, width, offset };
  });
  const types = fields.map((field) => [field.name, field.type]);
  const definition: Definition = {
    kind,
    name,
    id: hashedString(name),
    schema: Object.freeze(Object.fromEntries(types)),
    fields: Object.freeze(fields),
    onTargetDestroyed,
    acyclic,
    signature: JSON.stringify([kind, name, types, onTargetDestroyed]),
    blockBytes,
  };
  checkValues(definition, defaults).forEach((value, index) => {
    if (value !== undefined) fields[index].default = value;
    Object.freeze(fields[index]);
  });
  return Object.freeze(definition);
}

/** The definition that a signature stands for, with no defaults of its own. */
export function fromSignature(signature: string): Definition {
  const [kind, name, types, onTargetDestroyed] = JSON.parse(signature);
  return define(kind, name, Object.fromEntries(types), undefined, onTargetDestroyed ?? undefined);
}

/** Refuses anything but a definition of the given kind. */
export function expectKind<D extends Definition>(definition: D, kind: Definition['kind']): D {
  if (definition?.kind === kind) return definition;
  const got = describeArgument(definition);
  throw new SilvaError(
    'INVALID_ARGUMENT',
    `Expected what ${kind}() returns, but got ${got}.${adviceOn(definition, kind)}`,
  );
}

const isTerm = (value: unknown): boolean => typeof Object(value).kind === 'string' && 'of' in Object(value);

/** As `describeValue`, but it names a definition or a term. */
function describeArgument(value: unknown): string {
  const { kind, name, signature } = Object(value);
  return signature ? `the ${kind} ${name}` : isTerm(value) ? `${kind}(…)` : describeValue(value);
}

function adviceOn(value: unknown, wanted: Definition['kind']): string {
  if (wanted !== 'component' || Object(value).kind === 'event') return '';
  if (isTerm(value)) return ' Pass the component itself.';
  if (Array.isArray(value)) return ' Where a call takes several, spread the array.';
  // get(S) and patch(S, values) arrive here with their arguments shifted, so the singleton itself is not seen.
  return ' For a singleton S, use registry.singleton(S).';
}

export function expectComponentOrSingleton<D extends Definition>(definition: D): D {
  return definition?.kind === 'singleton' ? definition : expectKind(definition, 'component');
}

export function hasObjectField(definition: Definition): boolean {
  return definition.fields.some((field) => field.type.kind === 'object');
}

/** The component that the program last defined under each id. It is held weakly, and decides nothing but `===`. */
const latest = new Map<number, WeakRef<Definition>>();

function noted(definition: Definition): Definition {
  latest.set(definition.id, new WeakRef(definition));
  return definition;
}

export function latestComponent(id: number): Definition | undefined {
  return latest.get(id)?.deref();
}

/** Defines a component; without a schema, a tag. Definitions with the same name and schema are the same component. */
export function component<S extends Schema = Record<never, never>>(
  name: string,
  schema?: S,
  defaults?: NoInfer<Values<S>>,
): Component<S> {
  return noted(define('component', name, schema ?? {}, defaults)) as Component<S>;
}

/** Defines a value that each registry holds once and every thread sees: settings, input, a spatial grid. */
export function singleton<S extends Schema>(name: string, schema: S, defaults?: NoInfer<Values<S>>): Singleton<S> {
  return define('singleton', name, schema, defaults) as Singleton<S>;
}

/** Defines an event that systems can emit from any thread, and that `registry.events` delivers. */
export function event<S extends Schema = Record<never, never>>(
  name: string,
  schema?: S,
  defaults?: NoInfer<Values<S>>,
): EventType<S> {
  return define('event', name, schema ?? {}, defaults) as EventType<S>;
}

/**
 * Defines a component with one entity field, `target`, that `registry.related` follows backwards. When the target is
 * destroyed, `'destroy'` takes the entities that point at it along; `'remove'`, the default, drops their component.
 * With `acyclic`, a target that would make an entity its own ancestor is refused.
 */
export function relation(
  name: string,
  options: { onTargetDestroyed?: 'destroy' | 'remove'; acyclic?: boolean } = {},
): Relation {
  const policy = checkOptions('relation()', options, ['onTargetDestroyed', 'acyclic']).onTargetDestroyed ?? 'remove';
  if (policy !== 'destroy' && policy !== 'remove') {
    throw invalidSchema(`onTargetDestroyed of ${name} is ${describeValue(policy)}. Use 'destroy' or 'remove'.`);
  }
  const { acyclic = false } = options;
  if (typeof acyclic !== 'boolean')
    throw invalidSchema(`acyclic of ${name} is ${describeValue(acyclic)}. Use true or false.`);
  return noted(define('component', name, { target: entity }, undefined, policy, acyclic)) as Relation;
}
