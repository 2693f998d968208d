import {
  array,
  bool,
  type Component,
  changed,
  component,
  type Entity,
  entity,
  enumOf,
  event,
  f32,
  f64,
  has,
  helper,
  i8,
  i16,
  i32,
  optional,
  Registry,
  read,
  singleton,
  system,
  u8,
  u16,
  u32,
} from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { Dice, edgeNumber } from './dice.js';

export const MOODS = ['idle', 'run', '', 'jump'] as const;

const schema = {
  ...{ x: f32, y: f32, f64, i8, u8, i16, u16, i32, n: i32, u32 },
  ...{ flag: bool, mood: enumOf(...MOODS), other: entity },
  ...{ floats: array(f32, 6), doubles: array(f64, 2), bytes: array(i8, 3), shorts: array(u16, 2), ints: array(i32, 4) },
};

export const A = component('A', schema);
export const B = component('B', { ...schema, mood: enumOf('jump', 'run', 'idle', '') });
export const Fixed = component('Fixed', schema);
export const Maybe = component('Maybe', schema);
export const Settings = singleton('Settings', schema);
export const Hit = event('Hit', { who: entity, roll: f64 });
const Chosen = component('Chosen');

/** `alias` is `A` again. */
export const PARAMETERS = 'a, b, fixed, alias, maybe, settings, ctx';
const TERMS = [A, B, read(Fixed), A, optional(Maybe), read(Settings), has(Chosen)] as const;

const ROWS = 104;
const WRITABLE: readonly Component[] = [A, B, Maybe];

type Column = Float64Array;
export type Run = (...args: never[]) => void;

/** Everything that a frame did, NaN payloads aside. */
export interface Outcome {
  /** By component and field, every row's values, whether it matched or not. */
  readonly columns: Record<string, Column>;
  readonly changed: Entity[][];
  readonly events: unknown[];
  readonly backend: string;
  readonly reason: string;
}

/** A registry whose rows can be refilled from a seed, to run one function after another. */
export class Arena {
  private readonly registry: Registry;
  private readonly entities: Entity[];
  private readonly watchers;
  private events: unknown[] = [];

  constructor(compiled: boolean) {
    const registry = new Registry({ compiler: compiled ? simd : undefined, autoPack: false, seed: 7 });
    // Recycled slots give the ids versions, which random numbers depend on.
    for (let round = 0; round < 3; round++) registry.destroyMany(registry.createMany(ROWS >> round));
    this.registry = registry;
    this.entities = [...registry.createMany(ROWS, A, B, Fixed)];
    this.watchers = WRITABLE.map((definition) => registry.view(changed(definition)));
    registry.events.sink(Hit).connect((hit) => this.events.push({ ...hit }));
  }

  /** Runs a function on the values of one seed, for the rows of another. With no second seed, every row matches. */
  run(run: Run, precision: 'f32' | 'f64', valueSeed: number, rowSeed?: number): Outcome & { matched: boolean[] } {
    const { registry } = this;
    const dice = new Dice(valueSeed);
    this.choose(Maybe, dice);
    const matched = this.choose(Chosen, rowSeed === undefined ? undefined : new Dice(rowSeed));
    const columns = this.fill(dice);
    for (const watcher of this.watchers) watcher.each(() => {});
    this.events = [];

    registry.addSystem(system('Subject', TERMS, run as never, { precision }));
    const [{ backend, reason }] = registry.explain();
    try {
      registry.update(dice.pick([1 / 60, 1 / 60, 0, 0.25, 3, 1e10]));
    } finally {
      registry.removeSystem('Subject');
    }
    const seen = this.watchers.map((watcher) => {
      const entities: Entity[] = [];
      watcher.each((id) => entities.push(id));
      return entities;
    });
    const copies = Object.fromEntries(columns.map(([name, column]) => [name, column.slice()]));
    return { columns: copies, changed: seen, events: this.events, backend, reason, matched };
  }

  /** Gives each word of rows all, none, few or most of a component. */
  private choose(definition: Component, dice: Dice | undefined): boolean[] {
    const densities = dice?.chance(0.1) ? [0] : [1, 1, 0, 0.1, 0.5, 0.9];
    const byWord = Array.from({ length: Math.ceil(ROWS / 32) }, () => dice?.pick(densities) ?? 1);
    const chosen = this.entities.map((_, row) => dice?.chance(byWord[row >> 5]) ?? true);
    this.entities.forEach((id, row) => {
      if (!chosen[row]) this.registry.remove(id, definition);
      else if (!this.registry.has(id, definition)) this.registry.emplace(id, definition);
    });
    return chosen;
  }

  private fill(dice: Dice): [name: string, column: Column][] {
    const pool = new Float64Array(ROWS * 8).map(() => edgeNumber(dice));
    const valueFor = (kind: string): number => {
      if (kind === 'bool' || kind === 'enum') return dice.below(kind === 'bool' ? 2 : MOODS.length);
      return kind === 'entity' ? dice.below(9) - 1 : edgeNumber(dice);
    };
    const settings = this.registry.singleton(Settings) as Record<string, unknown>;
    for (const { name, type } of Settings.fields) {
      const value = valueFor(type.kind);
      if (type.kind === 'array') (settings[name] as Column).set(pool.slice(0, type.length));
      else if (type.kind === 'bool') settings[name] = value === 1;
      else settings[name] = type.kind === 'enum' ? MOODS[value] : value;
    }

    const columns: [string, Column][] = [];
    for (const definition of [Fixed, ...WRITABLE]) {
      let page: Record<string, Column> | undefined;
      this.registry.view(definition).chunks((chunk) => {
        page = chunk as never;
      });
      if (!page) continue;
      for (const { name, type } of definition.fields) {
        const column = page[name].subarray(0, ROWS * (type.kind === 'array' ? type.length : 1));
        const start = dice.below(pool.length - column.length);
        if (!/^(bool|enum|entity)$/.test(type.kind)) column.set(pool.subarray(start, start + column.length));
        else for (let row = 0; row < ROWS; row++) column[row] = valueFor(type.kind);
        columns.push([`${definition.name}.${name}`, column]);
      }
    }
    return columns;
  }
}

/** The first way in which two outcomes differ, for the rows that count. */
export function difference(actual: Outcome, expected: Outcome, counts?: readonly boolean[]): string | undefined {
  for (const [name, column] of Object.entries(expected.columns)) {
    const width = column.length / ROWS;
    const found = actual.columns[name];
    const at = column.findIndex((value, n) => !Object.is(value, found[n]) && (counts?.[Math.floor(n / width)] ?? true));
    const show = (value: number): string => (Object.is(value, -0) ? '-0' : String(value));
    if (at >= 0) return `${name}[${at}] is ${show(found[at])}, not ${show(column[at])}`;
  }
  const differs = (key: 'changed' | 'events'): boolean => JSON.stringify(actual[key]) !== JSON.stringify(expected[key]);
  return counts ? undefined : (['changed', 'events'] as const).find(differs);
}

/** Two registries with the same history, one with the compiler and one without. */
export class Twins {
  private readonly compiled = new Arena(true);
  private readonly plain = new Arena(false);

  compare(run: Run, seed: number, precision: 'f32' | 'f64' = 'f64', reference = run) {
    const actual = this.compiled.run(run, precision, seed, seed + 1);
    const expected = this.plain.run(reference, precision, seed, seed + 1);
    return { backend: actual.backend, reason: actual.reason, difference: difference(actual, expected) };
  }
}

/** Evaluates a function's text where the test runner cannot rewrite it. It can capture `Hit` and all of `scope`. */
export function fromText(text: string, scope: Record<string, unknown> = {}): Run {
  return new Function('Hit', ...Object.keys(scope), `return ${text};`)(Hit, ...Object.values(scope));
}

export function fromBody(body: string, scope?: Record<string, unknown>): Run {
  return fromText(`(${PARAMETERS}) => {\n${body}\n}`, scope);
}

/** A system's function in a module of its own, with a declared scope. */
export interface Module {
  readonly run: Run;
  /** The present values of the listed names. */
  state(): unknown[];
  /** Runs statements in the module. */
  evaluate(code: string): unknown;
}

/** `names` is the function's scope. The prelude can call `helper`. */
export function fromModule(prelude: string, names: string, body: string): Module {
  const text = `'use strict'; ${prelude}
    const uses = () => [${names}];
    return { run: helper((${PARAMETERS}) => {\n${body}\n}, uses), state: uses, evaluate: (code) => eval(code) };`;
  return new Function('Hit', 'helper', text)(Hit, helper);
}
