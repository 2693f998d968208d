import { describeValue, SilvaError } from '../../../base/src/index.js';
import { type Argument, moves } from '../access/argument.js';
import type { Component, Definition } from '../schema/definition.js';
import { isDisabledTag } from '../schema/disabled.js';
import type { Term, Test } from './terms.js';

/** One way to satisfy a term that asks for changes. */
export interface Alternative {
  readonly component: Component;
  readonly test: Test;
}

/** A list of terms, sorted by what each asks for. It belongs to no registry. */
export interface Selection {
  readonly args: readonly Argument[];
  readonly all: readonly Component[];
  readonly none: readonly Component[];
  /** Each list needs one match. */
  readonly any: readonly (readonly Component[])[];
  /** A list for each term that asks for changes. Each needs one match. */
  readonly recent: readonly (readonly Alternative[])[];
  /** The components that `recent` tests in each way. */
  readonly added: readonly Component[];
  readonly changed: readonly Component[];
  /** False when a term names `Disabled`. The terms inside `others` and `nearby` speak only for those. */
  readonly skipsDisabled: boolean;
  /** False when there are only singletons, lookups, `others` and `nearby`. */
  readonly perEntity: boolean;
}

export function select(terms: readonly Term[]): Selection {
  const args: Argument[] = [];
  const any: (readonly Component[])[] = [];
  const recent: Alternative[][] = [];
  const [all, none]: Component[][] = [[], []];

  const bind = (definition: Definition, writable: boolean): void => {
    if (definition.kind === 'singleton') {
      args.push({ kind: 'singleton', definition, writable });
      return;
    }
    all.push(definition as Component);
    if (definition.fields.length > 0) args.push({ kind: 'component', definition, writable });
  };

  for (const [position, term] of terms.entries()) {
    switch (term?.kind) {
      case 'component':
      case 'singleton':
        bind(term, true);
        break;
      case 'read':
        bind(term.of, false);
        break;
      case 'optional': {
        const inner = term.of;
        const writable = inner.kind !== 'read';
        args.push({ kind: 'optional', definition: writable ? inner : inner.of, writable });
        break;
      }
      case 'lookup':
        args.push({ kind: 'lookup', definition: term.of, writable: false });
        break;
      case 'others':
      case 'nearby':
      case 'parent':
        args.push(term.argument);
        break;
      case 'has':
        all.push(...term.of);
        break;
      case 'without':
        none.push(...term.of);
        break;
      case 'anyOf': {
        const { of, tests } = term;
        any.push(of);
        if (tests) recent.push(of.map((component, n) => ({ component, test: tests[n] })));
        break;
      }
      case 'added':
      case 'changed':
        all.push(...term.of);
        recent.push([{ component: term.of[0], test: term.kind }]);
        break;
      default:
        throw new SilvaError(
          'INVALID_ARGUMENT',
          `Term ${position + 1} is ${describeValue(term)}. ${Array.isArray(term) ? 'Spread it: ...terms.' : 'Use a component, a singleton, or a term such as read(C).'}`,
        );
    }
  }
  const perEntity = all.length + none.length + any.length > 0 || args.some(moves);
  const [added, changed] = ['added', 'changed'].map((kind) =>
    recent.flat().flatMap(({ component, test }) => (test === kind ? component : [])),
  );
  const passed = args.flatMap(({ kind, definition }) => (kind === 'others' || kind === 'nearby' ? [] : definition));
  const skipsDisabled = ![...all, ...none, ...any.flat(), ...passed].some(isDisabledTag);
  return { args, all, none, any, recent, added, changed, skipsDisabled, perEntity };
}

/** Every definition that a selection reads or writes the data of. Membership alone never changes while systems run. */
export function accessesOf(selection: Selection): { definition: Definition; writable: boolean }[] {
  const reading = (definition: Definition): { definition: Definition; writable: boolean } => ({
    definition,
    writable: false,
  });
  const passed = selection.args.flatMap((arg) => arg.reach?.reads.map(reading) ?? arg);
  return [...passed, ...[...selection.added, ...selection.changed].map(reading)];
}

/** The relation under which parents must be visited first, because a `parent` argument reads what is written. */
export function orderingRelation({ args }: Pick<Selection, 'args'>): Definition | undefined {
  const isWritten = ({ name }: Definition): boolean => args.some((arg) => arg.writable && arg.definition.name === name);
  const [first, ...rest] = args.flatMap(({ reach, definition }) => (isWritten(definition) && reach?.relation) || []);
  const other = rest.find(({ name }) => name !== first.name);
  if (!other) return first;
  throw new SilvaError(
    'INVALID_ARGUMENT',
    `Parents can be visited first under one relation, not under both ${first.name} and ${other.name}. Use a system for each.`,
  );
}

/** Equal for selections that match the same entities and pass the same arguments. */
export function selectionKey(selection: Selection): string {
  return JSON.stringify(selection, (_, value) => value.signature ?? value);
}
