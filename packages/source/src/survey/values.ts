import type { AnyNode } from 'acorn';
import type { Listing } from '../listing.js';
import type { Bindings } from './bindings.js';
import type { ScopeReading } from './readings.js';

// The survey gives each expression the set of all that it could ever be, with no regard to the order of statements or
// to which call of a function is under way.

/** A primitive, or anything that the system is passed: a reference, a column, `ctx`. Nothing outside hangs on these. */
export interface Plain {
  readonly kind: 'plain';
  /** Set if it may be the built-in method, or the command, of this name. */
  readonly method?: string;
}

/** An object or a function that exists outside the system. */
export interface Real {
  readonly kind: 'real';
  readonly object: object;
  /** How the function first spelled it, such as "tuning.goal". */
  readonly label: string;
  /** The object that a method was found on. */
  home: object | undefined;
}

/** All the objects that one expression makes. */
export interface Local {
  readonly kind: 'local';
  readonly fields: Map<PropertyKey, Cell>;
  readonly prototypes: Cell;
  /** Whether it may be an array or the like, with built-in methods. */
  readonly isList: boolean;
}

/** A function of one unit's text. */
export interface Closure {
  readonly kind: 'closure';
  readonly node: AnyNode;
  readonly unit: Unit;
  /** The frame that it was made in. An arrow has the `this` of that. */
  readonly parent: Frame | undefined;
  readonly fields: Map<PropertyKey, Cell>;
}

/** Whatever an outer name stands for, where there is no declared scope to tell. */
export interface Foreign {
  readonly kind: 'foreign';
  readonly label: string;
}

export type Value = Plain | Real | Local | Closure | Foreign;
export type Values = ReadonlySet<Value>;
/** A set of values that only ever grows. */
export type Cell = Set<Value>;

/** The key of a property that is chosen at run time. */
export const ANY: unique symbol = Symbol('any');

export const PLAIN: Plain = { kind: 'plain' };
export const PLAINS: Values = new Set([PLAIN]);
export const NOTHING: Values = new Set();

export const only = (value: Value): Values => new Set([value]);

/** The text of one real function or class, with its declared scope and its variables. */
export interface Unit {
  readonly real: Real;
  readonly tree: AnyNode;
  readonly bindings: Bindings;
  readonly listing: Listing | undefined;
  readonly scope: ScopeReading | undefined;
  /** By the identifier that declares each. */
  readonly variables: Map<AnyNode, Cell>;
  /** What each literal, function or call makes. */
  readonly locals: Map<AnyNode, Local>;
  readonly closures: Map<AnyNode, Closure>;
}

/** All the calls of one function. */
export interface Frame {
  readonly closure: Closure;
  readonly unit: Unit;
  readonly self: Cell;
  readonly args: Cell[];
  /** Arguments that could be at any position. */
  readonly spread: Cell;
  readonly result: Cell;
  /** The object whose prototype `super` means. */
  readonly home: object | undefined;
}

/** The arguments of a call. */
export interface Args {
  readonly list: readonly Values[];
  /** Those that could be at any position after the `list`. */
  readonly spread: Values;
}

export const NO_ARGS: Args = { list: [], spread: NOTHING };

/** An expression in one unit, which the objects that it makes are named after. */
export interface Site {
  readonly unit: Unit;
  readonly node: AnyNode;
}
