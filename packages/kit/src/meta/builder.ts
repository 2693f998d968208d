import { checkOptions, expectFunction, invalid, SilvaError } from '../../../base/src/index.js';
import { expectOptionalFunction, expectString } from '../arguments.js';
import { type Props, sameParams } from './members.js';
import type { MetaType } from './type.js';
import {
  type Class,
  expectParams,
  expectValueType,
  isClass,
  type ValueOf,
  type ValuesOf,
  type ValueType,
} from './value-type.js';

interface DataOptions<Instance, Type extends ValueType> {
  /** What `set` accepts. The default is `'any'`. */
  type?: Type;
  /** Refuses `set`. This is the default for a `get` with no `set`, and for a getter of the class with no setter. */
  readonly?: boolean;
  /** The member belongs to the class. */
  static?: boolean;
  /** Reads it, in place of the property of that name. */
  get?(instance: Instance): ValueOf<Type>;
  /** Writes it, in place of the property of that name. */
  set?(instance: Instance, value: ValueOf<Type>): void;
  /** Free-form properties. */
  props?: Props;
}

interface MethodOptions<Instance, Params extends readonly ValueType[]> {
  /** The types of its arguments. Without them it takes any. */
  params?: Params;
  /** The method belongs to the class. */
  static?: boolean;
  /** Runs in place of the method of that name. */
  call?(instance: Instance, ...args: ValuesOf<Params>): unknown;
  /** Free-form properties. */
  props?: Props;
}

interface ConstructorOptions<Instance, Params extends readonly ValueType[]> {
  /** Runs in place of `new`. */
  make?(...args: ValuesOf<Params>): Instance;
  /** Free-form properties. */
  props?: Props;
}

type MethodName<Instance> = {
  [Name in keyof Instance & string]: Instance[Name] extends (...args: never[]) => unknown ? Name : never;
}[keyof Instance & string];

type Members = Record<string, unknown>;

function copyProps(props: Props = {}): Props {
  if (typeof props !== 'object' || props === null) throw invalid('an object as props', props);
  return { ...props };
}

function refusesWrites(holder: object | undefined, name: string): boolean {
  for (let link = holder; link; link = Object.getPrototypeOf(link)) {
    const property = Object.getOwnPropertyDescriptor(link, name);
    if (property) return !property.set && !property.writable;
  }
  return false;
}

function putOverload<Overload>(list: Overload[], overload: Overload, replaces: (old: Overload) => boolean): void {
  const index = list.findIndex(replaces);
  list[index < 0 ? list.length : index] = overload;
}

/** Describes a type's members. Every call chains, and describing a member again replaces it. */
export class MetaBuilder<Instance> {
  /** The type being described. */
  readonly type: MetaType<Instance>;

  /** @internal */
  constructor(type: MetaType<Instance>) {
    this.type = type;
  }

  /** Adds a constructor. Without `params` it takes any arguments. */
  ctor<const Params extends readonly ValueType[]>(
    params?: Params,
    options: ConstructorOptions<Instance, Params> = {},
  ): this {
    const { name, class: target, declaration } = this.type;
    const { make, props } = checkOptions('ctor()', options, ['make', 'props']);
    if (make !== undefined || !target) expectFunction(make, `The option make of ${name}`);
    const added = {
      params: params === undefined ? undefined : expectParams(params, `a constructor of ${name}`),
      props: copyProps(props),
      make: (...args: unknown[]) => (make ? make(...(args as never)) : Reflect.construct(target as Class, args)),
    };
    putOverload(declaration.constructors, added, (old) => sameParams(old.params, added.params));
    return this;
  }

  /** Adds the property of this name as a data member. For a schema's field, it adds `props` or `readonly`. */
  data<Type extends ValueType = 'any'>(name: keyof Instance & string, options?: DataOptions<Instance, Type>): this;
  /** Adds a data member that is computed or static. */
  data<Type extends ValueType = 'any'>(
    name: string,
    options: DataOptions<Instance, Type> & ({ get: unknown } | { static: true }),
  ): this;
  data(name: string, options: DataOptions<unknown, ValueType> = {}): this {
    const { class: target, definition, declaration } = this.type;
    const where = `${this.type.name}.${expectString(name, "a member's name")}`;
    const {
      type = 'any',
      get,
      set,
    } = checkOptions(where, options, ['type', 'readonly', 'static', 'get', 'set', 'props']);
    const props = copyProps(options.props);
    const field = definition && Object.hasOwn(definition.schema, name) && declaration.data.get(name);
    if (field) {
      if (options.type || options.static || get || set) throw invalid(`only props and readonly for ${where}`, options);
      declaration.data.set(name, { ...field, props, readonly: Boolean(options.readonly) });
      return this;
    }
    if (get !== undefined || !target) expectFunction(get, `The option get of ${where}`);
    expectOptionalFunction(set, `The option set of ${where}`);
    const isStatic = Boolean(options.static);
    const holder = (instance: unknown): Members => (isStatic ? target : instance) as Members;
    const unwritable = !set && (get !== undefined || refusesWrites(isStatic ? target : target?.prototype, name));
    declaration.data.set(name, {
      name,
      type: expectValueType(type, `the type of ${where}`),
      readonly: Boolean(options.readonly) || unwritable,
      static: isStatic,
      props,
      read: get ?? ((instance) => holder(instance)[name]),
      write:
        set ??
        ((instance, value) => {
          holder(instance)[name] = value;
        }),
    });
    return this;
  }

  /** Adds the method of this name. Call it again with other `params` for an overload. */
  method<const Params extends readonly ValueType[]>(
    name: MethodName<Instance>,
    options?: MethodOptions<Instance, Params>,
  ): this;
  /** Adds a method that is static, or that the class does not have. */
  method<const Params extends readonly ValueType[]>(
    name: string,
    options: MethodOptions<Instance, Params> & ({ call: unknown } | { static: true }),
  ): this;
  method(name: string, options: MethodOptions<unknown, readonly ValueType[]> = {}): this {
    const { class: target, declaration } = this.type;
    const where = `${this.type.name}.${expectString(name, "a method's name")}`;
    const { params, call, props } = checkOptions(where, options, ['params', 'static', 'call', 'props']);
    if (call !== undefined || !target) expectFunction(call, `The option call of ${where}`);
    const isStatic = Boolean(options.static);
    // Looked up at each call, so that overrides and arrow-function fields work.
    const callByName = (instance: unknown, ...args: unknown[]): unknown => {
      const self = (isStatic ? target : instance) as Members;
      const method = self[name];
      if (typeof method === 'function') return method.apply(self, args);
      throw new SilvaError('MEMBER_MISSING', `${where} is registered, but is not a function here. Give it a call.`);
    };
    const added = {
      name,
      params: params === undefined ? undefined : expectParams(params, where),
      static: isStatic,
      props: copyProps(props),
      call: call ?? callByName,
    };
    putOverload(declaration.methods, added, (old) => old.name === name && sameParams(old.params, added.params));
    return this;
  }

  /** Inherits from a registered class that `extends` does not lead to, such as a mixin or an interface. */
  base(base: Class): this {
    if (!isClass(base)) throw invalid(`a class as a base of ${this.type.name}`, base);
    const known = this.type.catalog().byPrototype.get(base.prototype);
    if (!known) throw new SilvaError('TYPE_MISSING', `${base.name} is not registered. Register a base first.`);
    if (known.is(this.type)) {
      throw new SilvaError('INVALID_ARGUMENT', `${known.name} is a ${this.type.name}, so it cannot be its base.`);
    }
    this.type.declaration.bases.add(base);
    return this;
  }

  /** Adds a conversion, which `convert` uses, and which lets an instance be given where a `to` is wanted. */
  conversion<To extends ValueType>(to: To, convert: (instance: Instance) => ValueOf<To>): this {
    expectValueType(to, `a type that ${this.type.name} converts to`);
    expectFunction(convert, 'conversion()');
    this.type.declaration.conversions.set(to, convert as (instance: unknown) => unknown);
    return this;
  }

  /** Adds a free-form property. */
  prop(key: string, value: unknown): this {
    const { declaration } = this.type;
    declaration.props = { ...declaration.props, [expectString(key, "a property's key")]: value };
    return this;
  }
}
