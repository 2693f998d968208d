import type { Component, Entity } from 'silva-ecs';

export type Column = Float64Array;

/** Some rows of one page of a component. The columns are the registry's own. */
export interface Rows {
  readonly definition: Component;
  readonly columns: readonly Column[];
  readonly ids: Column;
  readonly start: number;
  readonly end: number;
}

/** Everything that a frame did to a registry. */
export interface Outcome {
  readonly rows: readonly Rows[];
  readonly singletons: unknown[];
  readonly entities: unknown[];
  readonly changes: Entity[][];
  readonly events: unknown[];
}

const show = (value: unknown): string => (Object.is(value, -0) ? '-0' : String(value));
const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

function sameBytes(first: Column, second: Column, start: number, end: number): boolean {
  const size = first.BYTES_PER_ELEMENT;
  const bytesOf = (column: Column) =>
    new Uint8Array(column.buffer, column.byteOffset + start * size, (end - start) * size);
  return Buffer.compare(bytesOf(first), bytesOf(second)) === 0;
}

function rowsDifference(actual: Rows, expected: Rows, counts?: ReadonlySet<number>): string | undefined {
  const { definition, ids, start, end } = expected;
  const members = `the entities that have ${definition.name} differ`;
  if (actual?.definition !== definition || actual.start !== start || actual.end !== end) return members;
  for (let row = start; row < end; row++) if (actual.ids[row] !== ids[row]) return members;
  for (const [n, column] of expected.columns.entries()) {
    const { name, width } = definition.fields[n];
    const found = actual.columns[n];
    if ((end - start) * width > 24 && sameBytes(found, column, start * width, end * width)) continue;
    // The payloads of NaNs may differ.
    for (let at = start * width; at < end * width; at++) {
      if (Object.is(found[at], column[at]) || counts?.has(ids[Math.floor(at / width)]) === false) continue;
      return `${definition.name}.${name}[${at}] is ${show(found[at])}, not ${show(column[at])}`;
    }
  }
  return undefined;
}

/**
 * The first way in which the values of two copies of a module differ: in a primitive, a class, the keys, or in
 * which paths lead to one object.
 */
export function valueDifference(actual, expected, path: string, pairs = new Map()): string | undefined {
  if (!isObject(actual) || !isObject(expected)) {
    const same = Object.is(actual, expected) || (typeof actual === 'function' && `${actual}` === `${expected}`);
    return same ? undefined : `${path} is ${show(actual)}, not ${show(expected)}`;
  }
  if (pairs.has(actual) || pairs.has(expected))
    return pairs.get(actual) === expected ? undefined : `${path} is another object`;
  pairs.set(actual, expected).set(expected, actual);
  if (actual.constructor?.name !== expected.constructor?.name) return `${path} is of another class`;
  if (Array.isArray(actual) && actual.length !== expected.length) return `${path} has another length`;
  if (ArrayBuffer.isView(actual) && actual.every((value, n) => Object.is(value, expected[n]))) return undefined;
  const [own, keys] = [Object.keys(actual), Object.keys(expected)];
  if (own.length !== keys.length || !keys.every((key) => Object.hasOwn(actual, key)))
    return `${path} has the keys ${own}, not ${keys}`;
  for (const key of keys) {
    if (Object.getOwnPropertyDescriptor(expected, key).get) continue;
    const found = valueDifference(actual[key], expected[key], `${path}.${key}`, pairs);
    if (found) return found;
  }
  return undefined;
}

/** The first way in which two outcomes differ. With `counts`, only the fields of those entities are compared. */
export function difference(actual: Outcome, expected: Outcome, counts?: ReadonlySet<number>): string | undefined {
  for (const [n, rows] of expected.rows.entries()) {
    const found = rowsDifference(actual.rows[n], rows, counts);
    if (found) return found;
  }
  if (counts) return undefined;
  if (actual.rows.length !== expected.rows.length) return 'more entities have a component';
  if (actual.changes.some((ids, n) => `${ids}` !== `${expected.changes[n]}`)) return 'the changed entities differ';
  return (
    valueDifference(actual.singletons, expected.singletons, 'singletons') ??
    valueDifference(actual.entities, expected.entities, 'entities') ??
    valueDifference(actual.events, expected.events, 'events')
  );
}
