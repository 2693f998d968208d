import { bodyOf } from '../ecs/game.js';
import * as work from '../ecs/workloads.js';

let serial = 0;

/**
 * Evaluates `expression` with the members of `scope` and `dt` as constants. A game's source has one function for each
 * system and each spawner; closures of one shared function would pool their type feedback and slow the peer down. The
 * serial number keeps V8 from sharing the code of equal texts.
 */
export function generate(scope, expression) {
  const constants = { ...scope, work, dt: work.DT };
  const source = `"use strict"; // ${serial++}\nconst { ${Object.keys(constants)} } = scope;\nreturn ${expression};`;
  return new Function('scope', source)(constants);
}

export const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

export const typedColumns = (schema, capacity) =>
  mapValues(schema, (type) => (type === 'f32' ? new Float32Array(capacity) : new Int32Array(capacity)));

/** A system's statements over columns named as `a_x`, at the row in the variable `row`. */
export const overColumns = (run, row) => bodyOf(run, (which, field) => `${which}_${field}[${row}]`);

/** A system's statements over objects `a` and `b`. */
export const overObjects = (run) => bodyOf(run, (which, field) => `${which}.${field}`);

/** Every field of a system's terms, with the name that `overColumns` gives its column. */
export const fieldsOf = ({ schemas }, terms) =>
  terms.flatMap((name, n) =>
    Object.keys(schemas[name]).map((field) => ({ name, field, term: n, column: `${'ab'[n]}_${field}` })),
  );

/** The scope that `overColumns` needs, from components that are objects of arrays. */
export const columnScope = (scene, components, terms) =>
  Object.fromEntries(fieldsOf(scene, terms).map(({ name, field, column }) => [column, components[name][field]]));

/** Source of an object that holds a new component's values. */
export const initialObject = ({ schemas, initial }, name) =>
  `{ ${Object.keys(schemas[name]).map((field) => `${field}: ${initial(name, field)}`)} }`;

/** Source that writes a new component's values at `entity` in its arrays. */
export const initialStores = ({ schemas, initial }, name) =>
  Object.keys(schemas[name])
    .map((field) => `${name}.${field}[entity] = ${initial(name, field)};`)
    .join(' ');
