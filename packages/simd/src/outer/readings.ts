import { hashedString } from '../../../base/src/index.js';
import { mix, scopeOf } from '../../../core/src/internal.js';
import { isNative } from '../../../source/src/index.js';
import { MAX_READINGS } from '../limits.js';
import { LimitReached } from '../refusal.js';
import { descriptorOf, holderOf, isObject } from './reflection.js';
import type { Table } from './tables.js';

/**
 * How a value is reached from an earlier one. A `root` is a given object. A `list` is what a `uses` arrow returns, and
 * a `thunk` a lazy element of it; both are new at each reading, so nothing is expected of them. A `target` has no value,
 * and stands for the right to assign a property. `keys` is a hash of an object's keys, and `has` and `get` search a
 * `Map` or `Set`.
 */
type Step =
  | 'root'
  | 'list'
  | 'thunk'
  | 'result'
  | 'member'
  | 'getter'
  | 'setter'
  | 'target'
  | 'prototype'
  | 'scope'
  | 'keys'
  | 'has'
  | 'get';

/** One value from outside the function that a kernel depends on. */
export interface Reading {
  /** Greater than that of `from`. */
  readonly id: number;
  readonly step: Step;
  readonly from: Reading | undefined;
  readonly key: string;
  /** What `has` or `get` looks for. */
  readonly argument?: unknown;
  /** Such as `tuning.goal.x`. */
  readonly label: string;
  /** What it was when the function was traced. */
  readonly value: unknown;
  /** Whether the kernel holds only for this very value. Otherwise a number or a boolean may change, within its type. */
  pinned: boolean;
  /** Which double of the outer block the kernel takes it from, or -1. */
  slot: number;
}

/** The value of a step that throws, as one does for a variable whose module has not run yet. */
export const UNREADABLE: unique symbol = Symbol('unreadable');

/** It tells an object's own keys from inherited ones, and allocates nothing, unlike `Object.keys`. */
export function hashOfKeys(object: object): number {
  let hash = 0;
  for (const key in object) hash = mix(hash + hashedString(key) + +Object.hasOwn(object, key));
  return hash >> 2;
}

/** Takes one step. `values` has the present values of the earlier readings. */
export function take({ step, from, key, argument }: Omit<Reading, 'value'>, values: readonly unknown[]): unknown {
  const source = values[(from as Reading).id] as Record<string, unknown> & (() => unknown);
  try {
    switch (step) {
      case 'list':
      case 'result':
        return source();
      case 'thunk':
      case 'member':
        return source[key];
      case 'getter':
        return descriptorOf(source, key)?.get;
      case 'setter':
        return descriptorOf(source, key)?.set;
      case 'prototype':
        return Object.getPrototypeOf(source);
      case 'keys':
        return hashOfKeys(source);
      case 'has':
      case 'get':
        return (source as unknown as Map<unknown, unknown>)[step](argument);
      case 'scope': {
        const owner = from?.from && from.key ? values[from.from.id] : undefined;
        return scopeOf(source, isObject(owner) ? holderOf(owner, (from as Reading).key) : undefined);
      }
      default:
        return undefined;
    }
  } catch {
    return UNREADABLE;
  }
}

/** All that one tracing has read from outside the function, each path once. */
export class Readings {
  readonly all: Reading[] = [];
  /** How many doubles of the outer block are in use. */
  slots = 0;
  /** The arrays that are copied whole. */
  readonly tables: Map<Reading, Table> = new Map();
  private readonly values: unknown[] = [];
  private readonly known = new Map<unknown, Reading>();
  private readonly builtIn = new Set<Reading>();

  /** Whether anything has been read that a program can change. */
  get mayChange(): boolean {
    return this.all.some(({ step }) => step !== 'root');
  }

  root(value: object, label: string): Reading {
    return this.known.get(value) ?? this.add(value, { step: 'root', from: undefined, key: '', label }, value);
  }

  /** A part of the language, such as `Math` or `Array.prototype`. It is taken to stay as it is. */
  standard(value: object, label: string): Reading {
    const reading = this.root(value, label);
    this.builtIn.add(reading);
    return reading;
  }

  isStandard(reading: Reading): boolean {
    return this.builtIn.has(reading);
  }

  read(from: Reading, step: Step, key = '', label = from.label, argument?: unknown): Reading {
    const name = `${from.id} ${step} ${key}`;
    const known = this.known.get(name);
    if (known) return known;
    const place = { step, from, key, label, argument };
    const value = take({ ...place, id: 0, pinned: false, slot: -1 }, this.values);
    if (step === 'member' && this.builtIn.has(from) && isObject(value)) {
      if (key === 'prototype' || (isNative(value) && (value as () => void).name === key))
        return this.standard(value, label);
    }
    return this.add(name, place, value);
  }

  search(from: Reading, step: 'has' | 'get', argument: unknown): Reading {
    const key = `${typeof argument} ${String(argument)}`;
    return this.read(from, step, key, `${from.label}.${step}(${String(argument)})`, argument);
  }

  slotOf(reading: Reading): number {
    if (reading.slot < 0) reading.slot = this.slots++;
    return reading.slot;
  }

  private add(
    name: unknown,
    place: Pick<Reading, 'step' | 'from' | 'key' | 'label' | 'argument'>,
    value: unknown,
  ): Reading {
    if (this.all.length >= MAX_READINGS) throw new LimitReached(`reads more than ${MAX_READINGS} outer values`);
    const pinned = typeof value !== 'number' && typeof value !== 'boolean';
    const reading = { id: this.all.length, ...place, value, pinned, slot: -1 };
    this.all.push(reading);
    this.values.push(value);
    this.known.set(name, reading);
    return reading;
  }
}
