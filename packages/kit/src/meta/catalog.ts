import { describeValue, SilvaError } from '../../../base/src/index.js';
import type { MetaType } from './type.js';
import { type Class, nameOf, type ValueType } from './value-type.js';

/** @internal The types of a context, which may come from several copies of the library. */
export class Catalog {
  readonly byId = new Map<number, MetaType>();
  /** Keyed by prototype, which an instance and a subclass both lead to. */
  readonly byPrototype = new Map<object, MetaType>();

  /** Refuses a type whose name, id or class is taken. */
  check(type: MetaType): void {
    const known = this.byId.get(type.id) ?? (type.class && this.byPrototype.get(type.class.prototype));
    if (!known) return;
    const [theirs, ours] = [known.name, type.name].map(describeValue);
    if (known.id === type.id && known.name !== type.name) {
      throw new SilvaError('ID_COLLISION', `${theirs} and ${ours} hash to the same id. Rename one.`);
    }
    const clash = known.id === type.id ? `${ours} names another type` : `The class of ${ours} is known as ${theirs}`;
    throw new SilvaError('TYPE_EXISTS', `${clash}. Keep one name to one type, or unregister() the old one first.`);
  }

  add(type: MetaType): void {
    this.byId.set(type.id, type);
    if (type.class) this.byPrototype.set(type.class.prototype, type);
  }

  remove(type: MetaType): void {
    this.byId.delete(type.id);
    if (type.class) this.byPrototype.delete(type.class.prototype);
  }

  /** The nearest registered class on a value's prototype chain. */
  typeOf(value: unknown): MetaType | undefined {
    if (Object(value) !== value) return undefined;
    for (let link = Object.getPrototypeOf(value); link; link = Object.getPrototypeOf(link)) {
      const type = this.byPrototype.get(link);
      if (type) return type;
    }
    return undefined;
  }

  isInstance(value: unknown, of: Class): boolean {
    return value instanceof of || this.typeOf(value)?.is(of) === true;
  }

  matches(value: unknown, type: ValueType): boolean {
    return typeof type === 'string' ? type === 'any' || typeof value === type : this.isInstance(value, type);
  }

  /** A function that makes `value` a `type`, if it is one or has a conversion to one. */
  coercion(value: unknown, type: ValueType): ((value: unknown) => unknown) | undefined {
    return this.matches(value, type) ? (same) => same : this.typeOf(value)?.conversionTo(type);
  }

  /** The overload for `args`, and the arguments to give it: an exact match, then one by conversion, then an untyped. */
  choose<Overload extends { readonly params: readonly ValueType[] | undefined }>(
    overloads: readonly Overload[],
    args: unknown[],
    callee: string,
  ): [Overload, unknown[]] {
    const fitting = (fits: (value: unknown, type: ValueType) => unknown): Overload | undefined =>
      overloads.find(({ params }) => params?.length === args.length && params.every((type, n) => fits(args[n], type)));
    const chosen =
      fitting((value, type) => this.matches(value, type)) ??
      fitting((value, type) => this.coercion(value, type)) ??
      overloads.find(({ params }) => !params);
    if (chosen) return [chosen, chosen.params?.map((type, n) => this.coercion(args[n], type)?.(args[n])) ?? args];
    const takes = overloads.map(({ params }) => `(${params?.map(nameOf).join(', ')})`).join(' or ');
    throw new SilvaError('INVALID_ARGUMENT', `${callee} takes ${takes}, not (${args.map(describeValue).join(', ')}).`);
  }
}
