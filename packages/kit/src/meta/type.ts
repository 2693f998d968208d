import { describeValue, hashedString, invalid, SilvaError } from '../../../base/src/index.js';
import type { Definition } from '../../../core/src/index.js';
import type { Catalog } from './catalog.js';
import {
  type Declaration,
  type MetaConstructor,
  type MetaData,
  type MetaMethod,
  type Props,
  sameParams,
} from './members.js';
import { hasFields } from './schema.js';
import { type Class, expectValueType, nameOf, type ValueOf, type ValueType } from './value-type.js';

/** A reflected class or schema. Its lists are live, and include what it inherits. */
export class MetaType<Instance = unknown> {
  /** The name that it is registered under. */
  readonly name: string;
  /** The `hashedString` of the name. */
  readonly id: number;
  /** The class, unless this is a schema. */
  readonly class: Class<Instance> | undefined;
  /** The component, singleton or event, unless this is a class. */
  readonly definition: Definition | undefined;
  /** @internal */
  readonly declaration: Declaration;
  /** @internal A function, because the context may join another. */
  readonly catalog: () => Catalog;

  /** @internal */
  constructor(declaration: Declaration, catalog: () => Catalog) {
    const { name, target } = declaration;
    this.name = name;
    this.id = hashedString(name);
    this.class = typeof target === 'function' ? (target as Class<Instance>) : undefined;
    this.definition = typeof target === 'function' ? undefined : target;
    this.declaration = declaration;
    this.catalog = catalog;
  }

  /** The direct bases: the nearest registered class that it extends, then those given to `base`. */
  get bases(): MetaType[] {
    const catalog = this.catalog();
    const declared = [...this.declaration.bases].map((base) => catalog.byPrototype.get(base.prototype));
    return [...new Set([catalog.typeOf(this.class?.prototype), ...declared])].filter((base) => base !== undefined);
  }

  /** Its constructors, which are not inherited. */
  get constructors(): MetaConstructor[] {
    return [...this.declaration.constructors];
  }

  /** Its data members, its own first. One hides a base's of the same name. */
  get data(): MetaData[] {
    const all = this.lineage().flatMap((type) => [...type.declaration.data.values()]);
    return all.filter((member) => all.find(({ name }) => name === member.name) === member);
  }

  /** Its methods, its own first. One hides a base's of the same name and parameters. */
  get methods(): MetaMethod[] {
    const all = this.lineage().flatMap((type) => type.declaration.methods);
    return all.filter((a) => all.find((b) => a.name === b.name && sameParams(a.params, b.params)) === a);
  }

  /** The types that it has conversions to. */
  get conversions(): ValueType[] {
    return [...new Set(this.lineage().flatMap((type) => [...type.declaration.conversions.keys()]))];
  }

  /** Its free-form properties, over those of its bases. */
  get props(): Props {
    const basesFirst = this.lineage().reverse();
    return Object.fromEntries(basesFirst.flatMap((type) => Object.entries(type.declaration.props)));
  }

  /** Whether it is `other`, or derives from it. */
  is(other: MetaType | Class): boolean {
    if (typeof other !== 'function') return this.lineage().includes(other);
    return this.lineage().some((type) => type.class === other || type.class?.prototype instanceof other);
  }

  /** Calls the constructor that fits. For a schema, it takes field values and gives a plain object with defaults. */
  construct(...args: unknown[]): Instance {
    const { constructors } = this.declaration;
    if (constructors.length === 0) {
      throw new SilvaError('MEMBER_MISSING', `${this.name} has no constructor. Register one with ctor().`);
    }
    const [{ make }, values] = this.catalog().choose(constructors, args, `The constructor of ${this.name}`);
    return make(...values) as Instance;
  }

  /** Reads a data member. For a static one, pass `null` as the instance. */
  get(instance: Instance | null, name: string): unknown {
    return this.dataMember(instance, name).read(instance);
  }

  /** Writes a data member, converting the value if its type needs that. */
  set(instance: Instance | null, name: string, value: unknown): void {
    const { readonly, type, write } = this.dataMember(instance, name);
    if (readonly)
      throw new SilvaError('READ_ONLY', `${this.name}.${name} is read-only. Check its readonly flag first.`);
    // A schema's field checks its own values.
    const coerce = typeof type === 'object' ? () => value : this.catalog().coercion(value, type);
    if (!coerce) {
      const expected = nameOf(type as ValueType);
      throw new SilvaError('INVALID_VALUE', `${this.name}.${name} takes a ${expected}, not ${describeValue(value)}.`);
    }
    write(instance, coerce(value));
  }

  /** Calls the overload of a method that fits. For a static one, pass `null` as the instance. */
  invoke(instance: Instance | null, name: string, ...args: unknown[]): unknown {
    const overloads = this.lineage().flatMap((type) => type.declaration.methods.filter((each) => each.name === name));
    if (overloads.length === 0) throw this.missing('method', name, this.methods);
    const [method, values] = this.catalog().choose(overloads, args, `${this.name}.${name}`);
    if (!method.static) this.expectInstance(instance);
    return method.call(instance, ...values);
  }

  /** The instance as another type: itself if it is one, and otherwise by a registered conversion. */
  convert<To extends ValueType>(instance: Instance, to: To): ValueOf<To> {
    expectValueType(to, 'the type to convert to');
    this.expectInstance(instance);
    const conversion = this.catalog().coercion(instance, to) ?? this.conversionTo(to);
    if (conversion) return conversion(instance) as ValueOf<To>;
    throw new SilvaError(
      'MEMBER_MISSING',
      `${this.name} has no conversion to ${nameOf(to)}. Add one with conversion().`,
    );
  }

  /** @internal */
  conversionTo(to: ValueType): ((instance: unknown) => unknown) | undefined {
    return this.lineage()
      .map((type) => type.declaration.conversions.get(to))
      .find(Boolean);
  }

  /** @internal This type and its ancestors, each before all of its own bases. */
  lineage(): MetaType[] {
    const seen = new Set<MetaType>();
    const order: MetaType[] = [];
    const visit = (type: MetaType): void => {
      if (seen.has(type)) return;
      seen.add(type);
      type.bases.reverse().forEach(visit);
      order.unshift(type);
    };
    visit(this);
    return order;
  }

  private dataMember(instance: unknown, name: string): MetaData {
    const member = this.lineage()
      .map((type) => type.declaration.data.get(name))
      .find(Boolean);
    if (!member) throw this.missing('data member', name, this.data);
    if (!member.static) this.expectInstance(instance);
    return member;
  }

  private expectInstance(value: unknown): void {
    const { target } = this.declaration;
    const fits = typeof target === 'function' ? this.catalog().isInstance(value, target) : hasFields(target, value);
    if (!fits) throw invalid(`an instance of ${this.name}`, value);
  }

  private missing(kind: string, name: string, members: { name: string }[]): SilvaError {
    const known = [...new Set(members.map((member) => member.name))].join(', ') || 'none';
    return new SilvaError('MEMBER_MISSING', `${this.name} has no ${kind} ${describeValue(name)} (it has ${known}).`);
  }
}
