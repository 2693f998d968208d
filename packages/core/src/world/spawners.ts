import { SilvaError } from '../../../base/src/index.js';
import { canGenerate, generate } from '../access/generate.js';
import { PAGE_SHIFT } from '../memory/layout.js';
import type { Definition } from '../schema/definition.js';
import { type Entity, INDEX_MASK } from '../schema/entity.js';
import { checkValues, defaultOf, withDefaults } from '../schema/values.js';
import type { Store } from '../storage/store.js';
import type { Stores } from '../storage/stores.js';
import { canWrite, rawDefaults, writeScope, writeSource } from '../storage/writer.js';
import type { Assembly } from './assembly.js';

type Spawn = (...values: unknown[]) => Entity;

/** A spawner, and what it was made for. */
interface Recipe {
  readonly components: readonly Definition[];
  readonly rules: number;
  readonly spawn: Spawn;
}

/** Makes the functions of `registry.spawner`, and keeps the latest for each list of components. */
export class Spawners {
  private readonly stores: Stores;
  private readonly assembly: Assembly;
  private readonly recipes = new Map<string, Recipe>();

  constructor(stores: Stores, assembly: Assembly) {
    this.stores = stores;
    this.assembly = assembly;
  }

  get(components: readonly Definition[]): Spawn {
    return this.recipeFor(components).spawn;
  }

  private recipeFor(components: readonly Definition[]): Recipe {
    const key = components.map((component) => component?.id).join();
    let recipe = this.recipes.get(key);
    const isSame =
      recipe?.components.length === components.length && recipe.components.every((each, n) => each === components[n]);
    if (!isSame || recipe?.rules !== this.stores.rules) {
      recipe = { components, rules: this.stores.rules, spawn: this.make(components) };
      this.recipes.set(key, recipe);
    }
    return recipe;
  }

  private make(components: readonly Definition[]): Spawn {
    const { assembly, stores: all } = this;
    const { rules } = all;
    const parts = assembly.defaultParts(components);
    const twice = components.find(({ id }, n) => components.findIndex((other) => other.id === id) < n);
    if (twice) throw new SilvaError('INVALID_ARGUMENT', `spawner() was given ${twice.name} twice. List it once.`);
    const required = assembly.addRequired(parts, -1);
    const stores = [...parts.keys()];
    const definitions = [...components, ...required];
    const filled = components.filter(({ fields }) => fields.length > 0);
    const places = definitions.map((definition) => filled.indexOf(definition));
    let successor: Recipe | undefined;
    const plain: Spawn = (...given) => {
      all.entities.space.assertOpen();
      if (all.rules !== rules) {
        if (successor?.rules !== all.rules) successor = this.recipeFor(components);
        return successor.spawn(...given);
      }
      refuseExtra(filled, given[filled.length]);
      const checked = definitions.map((each, n) => checkValues(each, places[n] < 0 ? undefined : given[places[n]]));
      return assembly.createOne(
        stores,
        checked.map((values, n) => withDefaults(definitions[n], values)),
        true,
      );
    };
    return canGenerate() && definitions.every(canWrite) ? this.generated(stores, definitions, places, plain) : plain;
  }

  /** One function with the stores as constants. A caller's site sees it alone, so the engine can inline it. */
  private generated(stores: Store[], definitions: Definition[], places: number[], plain: Spawn): Spawn {
    const { assembly, stores: all } = this;
    const { entities } = all;
    const { space, heap } = entities;
    const scope: Record<string, unknown> = { assembly, all, entities, space, heap, stores, plain, defaultOf };
    definitions.forEach((definition, n) => {
      const { rows } = stores[n];
      const own = { store: stores[n], rows, fields: definition.fields, defaults: rawDefaults(definition) };
      for (const [name, value] of Object.entries({ ...own, ...writeScope(definition) })) scope[`${name}_${n}`] = value;
      if (places[n] < 0) scope[`values_${n}`] = undefined;
    });
    const sources = definitions.map((definition, n) => writeSource(definition, `_${n}`));
    const each = (source: (n: number) => string): string => sources.map((_, n) => source(n)).join('');
    const parameters = `${each((n) => (places[n] < 0 ? '' : `values_${n}, `))}extra`;
    const decline = `return plain(${parameters})`;
    return generate(
      { scope },
      `const { ${Object.keys(scope)} } = scope;
      return (${parameters}) => {
        if (all.rules !== ${all.rules} || extra !== undefined && typeof extra === "object") ${decline};
        ${each((n) => (places[n] < 0 ? '' : sources[n].screen(decline)))}
        ${each((n) => sources[n].read)}
        ${each((n) => sources[n].fill)}
        space.assertOpen();
        ${each((n) => sources[n].vet('undefined'))}
        const row = entities.prepareRow(true), page = row >> ${PAGE_SHIFT};
        if (${each((n) => `rows_${n}.blocks[page] === 0 || `)}false) assembly.claim(stores, row);
        const entity = entities.occupy(row, ${stores.reduce((hints, store) => hints | store.hint, 0)});
        const index = entity & ${INDEX_MASK};
        let block, watched = false;
        ${each(
          (n) => `block = rows_${n}.blocks[page];
          ${sources[n].write}
          if (store_${n}.joinIsWatched) { store_${n}.admit(row); watched = true; } else rows_${n}.insertIn(block, row);`,
        )}
        if (watched) assembly.constructedAll(stores, entity);
        return entity;
      };`,
    );
  }
}

/** Refuses values that no component would take. The index and the list that `map` adds are ignored. */
function refuseExtra(filled: readonly Definition[], extra: unknown): void {
  if (typeof extra !== 'object' || extra === null || Array.isArray(extra)) return;
  const names = filled.map(({ name }) => name).join(', ') || 'nothing';
  throw new SilvaError('INVALID_ARGUMENT', `This spawner takes values for ${names}, and got more. A tag takes none.`);
}
