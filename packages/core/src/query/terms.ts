import { SilvaError } from '../../../base/src/index.js';
import type { Argument } from '../access/argument.js';
import { outOfLine } from '../access/generate.js';
import { expectOne } from '../schema/arguments.js';
import {
  type Component,
  expectComponentOrSingleton,
  expectKind,
  type Relation,
  type Singleton,
} from '../schema/definition.js';

/** What `read` returns. */
export interface ReadTerm<Of extends Component | Singleton = Component | Singleton> {
  readonly kind: 'read';
  readonly of: Of;
}

/** What `optional` returns. */
export interface OptionalTerm<Of extends Component | ReadTerm<Component> = Component | ReadTerm<Component>> {
  readonly kind: 'optional';
  readonly of: Of;
}

/** What `lookup` returns. */
export interface LookupTerm<Of extends Component = Component> {
  readonly kind: 'lookup';
  readonly of: Of;
}

/** A term that narrows the matches and passes nothing to the callback. */
export interface FilterTerm {
  readonly kind: 'has' | 'without' | 'anyOf' | 'added' | 'changed';
  readonly of: readonly Component[];
  /** @internal In an `anyOf` that has `added` or `changed`, what it asks of each component. */
  readonly tests?: readonly Test[];
}

/** What a filter asks of one component. */
export type Test = 'has' | 'added' | 'changed';

/** What `others` and `nearby` take. Whatever they pass is read-only. */
export type InnerTerm = Component | ReadTerm<Component> | OptionalTerm | FilterTerm;

/** What `others` returns. */
export interface OthersTerm<Of extends readonly InnerTerm[] = readonly InnerTerm[]> {
  readonly kind: 'others';
  readonly of: Of;
  /** @internal */
  readonly argument: Argument;
}

/** How `nearby` finds entities. */
export interface NearbyOptions<Axis extends string = string> {
  /** About the usual radius. It affects only speed and the order of a loop. */
  readonly cell: number;
  /** Two or three number fields. The default is those of `x`, `y` and `z` that the component has. */
  readonly axes?: readonly Axis[];
}

/** What `nearby` returns. */
export interface NearbyTerm<Of extends readonly InnerTerm[] = readonly InnerTerm[], Axis extends string = string> {
  readonly kind: 'nearby';
  readonly of: Of;
  /** Carries the names of the axes for inference; never present at run time. */
  readonly axis?: Axis;
  /** @internal */
  readonly argument: Argument;
}

/** What `parent` returns. */
export interface ParentTerm<Of extends Component = Component> {
  readonly kind: 'parent';
  readonly of: readonly [Relation, Of];
  /** @internal */
  readonly argument: Argument;
}

/** One part of what a view or a system asks for. */
export type Term =
  Component | Singleton | ReadTerm | OptionalTerm | LookupTerm | FilterTerm | OthersTerm | NearbyTerm | ParentTerm;

const ONE_EACH = 'Give each a term of its own.';

function filter(kind: FilterTerm['kind'], of: readonly Component[]): FilterTerm {
  for (const component of of) expectKind(component, 'component');
  return { kind, of };
}

/** Asks for a component or singleton without the right to write it. Systems that only read it can run together. */
export function read<Of extends Component | Singleton>(of: Of): ReadTerm<Of>;
export function read<Of extends Component | Singleton>(of: Of, second?: unknown, third?: unknown): ReadTerm<Of> {
  return readTerm(of, second, third) as ReadTerm<Of>;
}

// It is the term most often written in the head of a loop.
const readTerm = /* @__PURE__ */ outOfLine((of: Component | Singleton, second: unknown, third: unknown) => {
  expectOne('read()', of, second, third, ONE_EACH);
  return { kind: 'read', of: expectComponentOrSingleton(of) };
});

/** Matches with or without the component, and passes its reference or `undefined`. */
export function optional<Of extends Component | ReadTerm<Component>>(of: Of): OptionalTerm<Of>;
export function optional<Of extends Component | ReadTerm<Component>>(
  of: Of,
  second?: unknown,
  third?: unknown,
): OptionalTerm<Of> {
  expectOne('optional()', of, second, third, ONE_EACH);
  expectKind(of?.kind === 'read' ? of.of : (of as Component), 'component');
  return { kind: 'optional', of };
}

/** Passes a `Lookup`, which reads the component of any other entity. */
export function lookup<Of extends Component>(of: Of): LookupTerm<Of>;
export function lookup<Of extends Component>(of: Of, second?: unknown, third?: unknown): LookupTerm<Of> {
  expectOne('lookup()', of, second, third, ONE_EACH);
  return { kind: 'lookup', of: expectKind(of, 'component') };
}

/** Matches entities that have all of the components. */
export function has(...components: readonly Component[]): FilterTerm {
  return filter('has', components);
}

/** Matches entities that have none of the components. */
export function without(...components: readonly Component[]): FilterTerm {
  return filter('without', components);
}

/** Matches entities that have at least one of the components, or match at least one of the `added` and `changed` terms. */
export function anyOf(...options: readonly (Component | FilterTerm)[]): FilterTerm {
  if (options.length === 0) throw new SilvaError('INVALID_ARGUMENT', 'anyOf() needs at least one component.');
  if (!options.some((option) => Object(option).of)) return filter('anyOf', options as Component[]);
  const tests = options.map((option): Test => {
    if (!Object(option).of) return 'has';
    if (option.kind === 'added' || option.kind === 'changed') return option.kind;
    throw new SilvaError('INVALID_ARGUMENT', `anyOf() takes components, added and changed, but got ${option.kind}(…).`);
  });
  const of = options.map((option, n) => (tests[n] === 'has' ? (option as Component) : (option as FilterTerm).of[0]));
  return { ...filter('anyOf', of), tests };
}

/** Matches entities that were given the component since this view or system last ran. */
export function added(component: Component): FilterTerm;
export function added(component: Component, second?: unknown, third?: unknown): FilterTerm {
  expectOne('added()', component, second, third, ONE_EACH);
  return filter('added', [component]);
}

/** Matches entities whose component was emplaced or assigned since this view or system last ran. */
export function changed(component: Component): FilterTerm;
export function changed(component: Component, second?: unknown, third?: unknown): FilterTerm {
  expectOne('changed()', component, second, third, ONE_EACH);
  return filter('changed', [component]);
}

/** Whether two terms are built from the very same objects. Code that runs every frame rebuilds its terms each time. */
function sameTerm(known: Term, given: Term): boolean {
  if (known === given) return true;
  if (!('of' in known) || known.kind !== given?.kind) return false;
  if (known.kind === 'anyOf' && known.tests?.join() !== (given as FilterTerm).tests?.join()) return false;
  const { of } = given as typeof known;
  return Array.isArray(known.of) ? sameTerms(known.of, of as Term[]) : sameTerm(known.of as Term, of as Term);
}

export function sameTerms(known: readonly Term[], given: readonly Term[]): boolean {
  if (known.length !== given.length) return false;
  for (let index = 0; index < known.length; index++) if (!sameTerm(known[index], given[index])) return false;
  return true;
}
