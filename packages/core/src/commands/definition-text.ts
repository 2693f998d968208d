import { type Definition, define, type Field, fromSignature, latestComponent } from '../schema/definition.js';

// A worker's command may be a registry's first sight of a component. The text carries the defaults beside the signature,
// so that `registry.components()` then lists what it would have listed with no workers.

const texts = new WeakMap<Definition, string>();

/** JSON has no bigint, NaN, infinity or negative zero, so a number of either kind travels as a tagged string. */
function pack(value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array, pack);
  if (typeof value === 'bigint') return { bigint: String(value) };
  return typeof value === 'number' ? { number: Object.is(value, -0) ? '-0' : String(value) } : value;
}

function unpack(_: string, value: { bigint?: string; number?: string } | null): unknown {
  if (value?.bigint !== undefined) return BigInt(value.bigint);
  return value?.number === undefined ? value : Number(value.number);
}

function packDefault({ type, default: value }: Field): unknown {
  return type.kind === 'object' ? undefined : pack(value);
}

export function definitionToText(definition: Definition): string {
  let text = texts.get(definition);
  if (text === undefined) {
    text = JSON.stringify([definition.signature, definition.fields.map(packDefault), definition.acyclic]);
    texts.set(definition, text);
  }
  return text;
}

export function definitionFromText(text: string): Definition {
  const [signature, values, acyclic] = JSON.parse(text, unpack);
  const { kind, id, name, schema, fields, onTargetDestroyed } = fromSignature(signature);
  // This thread's own object, where it has one, so that `componentsOf(e).includes(C)` holds whoever ran the row.
  const own = latestComponent(id);
  if (own && definitionToText(own) === text) return own;
  const defaults = Object.fromEntries(fields.map((field, n) => [field.name, values[n] ?? undefined]));
  return define(kind, name, schema, defaults, onTargetDestroyed, acyclic);
}
