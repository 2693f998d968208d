import type { Definition } from '../schema/definition.js';
import { type Checked, makerOf } from '../schema/values.js';
import type { Store } from '../storage/store.js';

/** Stands among checked values for a default that is yet to be made, once for each entity that takes it. */
class Unmade {
  readonly make: () => unknown;

  constructor(make: () => unknown) {
    this.make = make;
  }
}

/** A definition's defaults, without running any user's function. Pass them through `made` before storing them. */
export function defaultsOf(definition: Definition): Checked {
  return definition.fields.map((field) => {
    const make = makerOf(field);
    return make ? new Unmade(make) : field.default;
  });
}

export function hasUnmade(values: Checked): boolean {
  return values.some((value) => value instanceof Unmade);
}

/** The values for one entity. A user's function may throw or use the registry, so this comes before any change. */
export function made(values: Checked): Checked {
  return values.map((value) => (value instanceof Unmade ? value.make.call(undefined) : value));
}

/** For each of the parts that needs it, the values of `count` entities. */
export function madeForEach(parts: ReadonlyMap<Store, Checked>, count: number): [Store, Checked[]][] {
  const lists: [Store, Checked[]][] = [];
  for (const [store, values] of parts) {
    if (hasUnmade(values)) lists.push([store, Array.from({ length: count }, () => made(values))]);
  }
  return lists;
}
