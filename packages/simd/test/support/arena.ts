import { type Component, changed, type Entity, NULL_ENTITY, Registry, read } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import {
  A,
  B,
  Bag,
  Chosen,
  Extra,
  Fixed,
  Hit,
  Mark,
  Maybe,
  MOODS,
  Ping,
  Report,
  Settings,
  Totals,
} from './definitions.js';
import { Dice, edgeNumber } from './dice.js';
import type { Column, Outcome, Rows } from './outcome.js';

const ROWS = 104;
/** Entities with no components, which put the others on both sides of the end of a page. */
const BALLAST = 4096 - 64;
const VERSION = 2 ** 24;
const COMPONENTS: readonly Component[] = [Fixed, A, B, Maybe, Extra, Bag];

const poolDice = new Dice(0);
const POOL = new Float64Array(1 << 15).map(() => edgeNumber(poolDice));
const pools = new Map<unknown, Column>();

/** Copies edge numbers from a pool that has the column's type already, which is far quicker than drawing them. */
function fillNumbers(column: Column, dice: Dice): void {
  const Type = column.constructor as Float64ArrayConstructor;
  if (!pools.has(Type)) pools.set(Type, new Type(POOL));
  const start = dice.below(POOL.length - column.length);
  column.set(pools.get(Type).subarray(start, start + column.length));
}

/** A registry whose rows can be refilled from a seed, to run one function after another. */
export class Arena {
  readonly registry: Registry;
  private entities: Entity[] = [];
  /** Every row that was filled, whether or not it has the component. */
  private filled: Rows[] = [];
  private events: unknown[] = [];
  private readonly watchers;
  private readonly views;

  constructor(compiled: boolean) {
    const registry = new Registry({ compiler: compiled ? simd : undefined, autoPack: false, seed: 7 });
    this.registry = registry;
    this.watchers = [A, B, Maybe, Extra, Bag].map((definition) => registry.view(changed(definition)));
    this.views = new Map([...COMPONENTS, Mark].map((definition) => [definition, registry.view(read(definition))]));
    for (const type of [Hit, Report, Ping])
      registry.events.sink(type).connect((values) => this.events.push([type.name, { ...values }]));
    // Recycled slots give the ids versions, which random numbers depend on.
    for (let round = 0; round < 3; round++) registry.destroyMany(registry.createMany(BALLAST + (ROWS >> round)));
    this.populate();
  }

  /** Replaces all entities, as is needed after commands. */
  populate(): void {
    const { registry } = this;
    registry.clear();
    registry.createMany(BALLAST);
    this.entities = [...registry.createMany(ROWS, A, B, Fixed, Bag)];
  }

  /** Takes the values from one seed and the rows that match from another. With no second seed, every row matches. */
  deal(valueSeed: number, rowSeed?: number): Set<number> {
    const dice = new Dice(valueSeed);
    for (const definition of [Maybe, Extra]) this.choose(definition, dice);
    const matched = this.choose(Chosen, rowSeed === undefined ? undefined : new Dice(rowSeed));
    const strays = dice.pick([0, 0, 0.02, 0.3]);
    const nextId = (): number => {
      const id = dice.pick(this.entities);
      return dice.chance(strays)
        ? dice.pick([NULL_ENTITY, id - VERSION, id + VERSION, dice.below(9), 2 ** 53 - 1])
        : id;
    };
    for (const definition of [Settings, Totals]) this.fillSingleton(definition, dice, nextId);
    const windows = this.runsOf(Fixed);
    this.filled = COMPONENTS.flatMap((definition) => {
      const runs = this.runsOf(definition);
      return windows.flatMap(({ ids, start, end }) => {
        const run = runs.find((each) => each.ids.byteOffset === ids.byteOffset);
        return run ? [{ ...run, start, end }] : [];
      });
    });
    for (const rows of this.filled) this.fillRows(rows, dice, nextId);
    this.observe(false);
    return matched;
  }

  /** What has happened since the last call. Commands move blocks, so after them only members' rows can be compared. */
  observe(afterCommands: boolean): Outcome {
    const { registry, events } = this;
    this.events = [];
    const changes = this.watchers.map((watcher) => {
      const entities: Entity[] = [];
      watcher.chunks(({ entities: ids, start, end }) => {
        for (let row = start; row < end; row++) entities.push(ids[row]);
      });
      return entities;
    });
    return {
      rows: afterCommands ? COMPONENTS.flatMap((definition) => this.runsOf(definition)) : this.filled,
      singletons: [Settings, Totals].map((definition) => this.copyOf(definition)),
      entities: afterCommands ? [registry.size, [...registry.view(Mark).entities()]] : [],
      changes,
      events,
    };
  }

  private copyOf(definition): unknown[] {
    const values = this.registry.singleton(definition);
    return definition.fields.map(({ name }) => values[name]);
  }

  private runsOf(definition: Component): Rows[] {
    const runs: Rows[] = [];
    this.views.get(definition).chunks((page, { entities: ids, start, end }) => {
      const last = runs.at(-1);
      const columns = last?.ids === ids ? last.columns : definition.fields.map(({ name }) => page[name]);
      runs.push({ definition, columns, ids, start, end });
    });
    return runs;
  }

  /** Gives each word of rows all, none, few or most of a component. */
  private choose(definition: Component, dice: Dice | undefined): Set<number> {
    const { registry, entities } = this;
    const densities = dice?.chance(0.2) ? [dice.below(2)] : [1, 1, 0, 0.1, 0.5, 0.9];
    const byWord = Array.from({ length: Math.ceil(ROWS / 32) }, () => dice?.pick(densities) ?? 1);
    const chosen = new Set(entities.filter((_, row) => dice?.chance(byWord[row >> 5]) ?? true));
    for (const id of entities) {
      if (chosen.has(id) === registry.has(id, definition)) continue;
      if (chosen.has(id)) registry.emplace(id, definition);
      else registry.remove(id, definition);
    }
    return chosen;
  }

  private fillSingleton(definition, dice: Dice, nextId: () => number): void {
    const values = this.registry.singleton(definition);
    for (const { name, type } of definition.fields) {
      if (type.element?.kind === 'entity') values[name] = Array.from({ length: type.length }, nextId);
      else if (type.kind === 'array') fillNumbers(values[name], dice);
      else if (type.kind === 'bool') values[name] = dice.chance(0.5);
      else if (type.kind === 'enum') values[name] = dice.pick(MOODS);
      else values[name] = type.kind === 'entity' ? nextId() : edgeNumber(dice);
    }
  }

  private fillRows({ definition, columns, start, end }: Rows, dice: Dice, nextId: () => number): void {
    definition.fields.forEach(({ type }, n) => {
      const [{ kind }, width] = type.kind === 'array' ? [type.element, type.length] : [type, 1];
      const column = columns[n].subarray(start * width, end * width);
      const choices = kind === 'bool' ? 2 : MOODS.length;
      if (kind !== 'bool' && kind !== 'enum' && kind !== 'entity') fillNumbers(column, dice);
      else for (let at = 0; at < column.length; at++) column[at] = kind === 'entity' ? nextId() : dice.below(choices);
    });
  }
}
