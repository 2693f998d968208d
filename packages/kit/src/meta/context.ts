import { describeValue, hashedString, invalid, SilvaError } from '../../../base/src/index.js';
import type { Definition, Ref, Schema } from '../../../core/src/index.js';
import { expectString } from '../arguments.js';
import { MetaBuilder } from './builder.js';
import { Catalog } from './catalog.js';
import { declare } from './members.js';
import { declareSchema, isDefinition } from './schema.js';
import { MetaType } from './type.js';
import { type Class, isClass } from './value-type.js';

/** A class, a definition, a name or an id. */
type TypeKey = Class | Definition | string | number;

type InstanceOf<Key> =
  Key extends Class<infer Instance> ? Instance : Key extends Definition<infer S> ? Ref<S> : unknown;

/** A set of reflected types. `meta` is the default one; make others to keep types apart. */
export class MetaContext {
  readonly #own = new Catalog();
  /** The types of definitions that are not registered. */
  readonly #schemas = new WeakMap<Definition, MetaType>();
  #host: MetaContext | undefined;

  /** Reflects a class under a name. Registering it again under the same name adds to its description. */
  register<Instance>(target: Class<Instance>, name: string): MetaBuilder<Instance>;
  /** Lets a component, singleton or event be found by name and id, and be given properties and methods. */
  register<S extends Schema>(definition: Definition<S>): MetaBuilder<Ref<S>>;
  register(target: Class | Definition, name?: string): unknown {
    let type: MetaType;
    if (isDefinition(target)) {
      if (name !== undefined) throw invalid(`no second name for ${target.name}`, name);
      type = registered(this.catalog(), target) ?? this.#describe(target);
    } else {
      if (!isClass(target)) throw invalid('a class or a definition to register', target);
      // The class's own name will not do, because minifiers change it.
      const declaration = declare(expectString(name as string, `the name of ${target.name}`), target);
      const known = this.tryResolve(target);
      type = known && known.name === name ? known : new MetaType(declaration, () => this.catalog());
    }
    const catalog = this.catalog();
    if (catalog.byId.get(type.id) !== type) catalog.check(type);
    catalog.add(type);
    return new MetaBuilder(type);
  }

  /** The type with this class, name or id, or of this definition, registered or not. Throws `TYPE_MISSING`. */
  resolve<Key extends TypeKey>(key: Key): MetaType<InstanceOf<Key>> {
    const type = this.tryResolve(key);
    if (type) return type;
    const what = typeof key === 'function' ? `The class ${key.name}` : describeValue(key);
    throw new SilvaError(
      'TYPE_MISSING',
      `${what} is not a registered type. Call register() first, or use tryResolve().`,
    );
  }

  /** As `resolve`, or `undefined`. */
  tryResolve<Key extends TypeKey>(key: Key): MetaType<InstanceOf<Key>> | undefined {
    return this.#find(key) as MetaType<InstanceOf<Key>> | undefined;
  }

  /** The type of an instance: that of its class, or of the nearest registered class that it extends. */
  typeOf(instance: unknown): MetaType | undefined {
    return this.catalog().typeOf(instance);
  }

  /** Every registered type, in the order registered. */
  types(): MetaType[] {
    return [...this.catalog().byId.values()];
  }

  /** Forgets a type, and returns whether it was registered. Types that derive from it lose what they inherited. */
  unregister(key: TypeKey): boolean {
    const type = this.#find(key);
    if (!type || this.catalog().byId.get(type.id) !== type) return false;
    this.catalog().remove(type);
    return true;
  }

  /**
   * Makes this context another face of `host`, which may come from another copy of the library. The types registered
   * here so far move there. A plugin calls `meta.join(hostMeta)`.
   */
  join(host: MetaContext): void {
    if (typeof host?.catalog !== 'function') throw invalid('a MetaContext to join', host);
    const catalog = host.catalog();
    if (catalog === this.catalog()) return;
    if (this.#host) throw new SilvaError('INVALID_ARGUMENT', 'This context has joined another. A context joins once.');
    // Both sides may have registered one definition; the host's description of it stands.
    const arrivals = this.types().filter((type) => !type.definition || !registered(catalog, type.definition));
    for (const type of arrivals) catalog.check(type);
    for (const type of arrivals) catalog.add(type);
    for (const type of this.types()) this.#own.remove(type);
    this.#host = host;
  }

  /** @internal */
  catalog(): Catalog {
    return this.#host ? this.#host.catalog() : this.#own;
  }

  #find(key: TypeKey): MetaType | undefined {
    const catalog = this.catalog();
    if (typeof key === 'number') return catalog.byId.get(key);
    if (isClass(key)) return catalog.byPrototype.get(key.prototype);
    if (isDefinition(key)) return registered(catalog, key) ?? this.#reflect(key);
    if (typeof key !== 'string') throw invalid('a class, a definition, a name or an id', key);
    const type = catalog.byId.get(hashedString(key));
    return type?.name === key ? type : undefined;
  }

  #reflect(definition: Definition): MetaType {
    const type = this.#schemas.get(definition) ?? this.#describe(definition);
    this.#schemas.set(definition, type);
    return type;
  }

  #describe(definition: Definition): MetaType {
    return new MetaType(declareSchema(definition), () => this.catalog());
  }
}

function registered(catalog: Catalog, definition: Definition): MetaType | undefined {
  const type = catalog.byId.get(definition.id);
  return type?.definition?.signature === definition.signature ? type : undefined;
}

/** The default context for run-time reflection. */
export const meta: MetaContext = /* @__PURE__ */ new MetaContext();
