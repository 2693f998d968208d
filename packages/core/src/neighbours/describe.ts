import { checkOption, checkOptions, describeValue, SilvaError } from '../../../base/src/index.js';
import { select, selectionKey } from '../query/selection.js';
import type { InnerTerm, NearbyOptions } from '../query/terms.js';
import { type Component, expectKind, type Field } from '../schema/definition.js';
import { type GridLayout, type IndexLayout, layOutRecord } from './layout.js';

const isNumber = ({ type }: Field): boolean => /^(f32|f64|[iu](8|16|32))$/.test(type.kind);

function isInner(term: InnerTerm): boolean {
  if (term?.kind === 'read') return term.of.kind === 'component';
  return /^(component|optional|has|without|anyOf)$/.test(term?.kind);
}

/** Checks the terms inside `others` or `nearby`, and lays out their index. */
export function indexLayout(call: string, terms: readonly InnerTerm[], grid?: GridLayout): IndexLayout {
  const wrong = terms.findIndex((term) => !isInner(term));
  if (wrong >= 0) {
    const { kind, name } = Object(terms[wrong]);
    const what = typeof kind !== 'string' ? describeValue(terms[wrong]) : name ? `the ${kind} ${name}` : `${kind}(…)`;
    throw new SilvaError(
      'INVALID_ARGUMENT',
      `${call} takes components, read, optional, has, without and anyOf, but got ${what}.`,
    );
  }
  const asked = select(terms);
  if (asked.recent.length > 0) {
    throw new SilvaError(
      'INVALID_ARGUMENT',
      `Inside ${call}, anyOf takes only components, and not added(…) or changed(…).`,
    );
  }
  const selection = { ...asked, args: asked.args.map((arg) => ({ ...arg, writable: false })) };
  const signature = JSON.stringify([selectionKey(selection), grid?.axes.map(({ name }) => name), grid?.cell]);
  return { signature, selection, grid, ...layOutRecord(selection) };
}

export function nearbyLayout(of: Component, options: NearbyOptions, terms: readonly InnerTerm[]): IndexLayout {
  const { name, fields } = expectKind(of, 'component');
  const numbers = fields.filter(isNumber);
  const fieldNamed = (axis: string): Field | undefined => numbers.find((field) => field.name === axis);
  checkOption('The second argument of nearby()', options, !Object(options).kind, 'options such as { cell: 16 }');
  const { cell, axes: names = ['x', 'y', 'z'].filter(fieldNamed) } = checkOptions('nearby()', options, [
    'cell',
    'axes',
  ]);
  checkOption('cell', cell, Number.isFinite(cell) && cell > 0, 'a number above 0, about the usual radius');
  const axes = Array.isArray(names) ? [...new Set(names)].flatMap((axis) => fieldNamed(axis) ?? []) : [];
  if (axes.length < 2 || axes.length > 3 || axes.length < names.length) {
    const known = numbers.map((field) => field.name).join(', ') || 'none';
    const given =
      options.axes === undefined ? 'Name them in the option axes' : `The option axes is ${JSON.stringify(names)}`;
    throw new SilvaError(
      'INVALID_ARGUMENT',
      `nearby() needs two or three different number fields of ${name} (it has ${known}). ${given}.`,
    );
  }
  const single = axes.every(({ storage }) => !/^(f64|[iu]32)$/.test(storage));
  return indexLayout('nearby()', [of, ...terms], { axes, cell, single });
}
