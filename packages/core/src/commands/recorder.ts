import { SilvaError } from '../../../base/src/index.js';
import { componentsAmong, expectNoComponent, expectValuesLast, isDefinitionArgument } from '../schema/arguments.js';
import type { Component, Definition, Field } from '../schema/definition.js';
import { type Entity, type EntityLike, idOf, NULL_ENTITY } from '../schema/entity.js';
import type { Schema } from '../schema/field-types.js';
import type { Amounts, Values } from '../schema/infer.js';
import { type Checked, checkAmount, checkValue, checkValues, withDefaults } from '../schema/values.js';
import { deadEntityError } from '../storage/entities.js';
import { encoderFor, type Source } from './encoder.js';
import { Entries, type Entry } from './entries.js';
import { CALL, type CommandLog, CREATE, DESTROY, EMIT, EMPLACE, EQUIP, INCREMENT, PATCH, PUT, REMOVE } from './log.js';

/**
 * Changes that wait for the next sync point. Values are checked and copied at the call. A command on an
 * entity that has died by its turn is dropped.
 */
export interface Commands {
  /**
   * Makes an entity with the components, at their defaults. Returns a provisional id, which this call's commands and
   * events may use, also as a field's value.
   */
  create(...components: readonly Component[]): Entity;
  create(): Entity;
  destroy(entity: EntityLike): void;
  emplace<S extends Schema>(entity: EntityLike, component: Component<S>, values?: NoInfer<Values<S>>): void;
  emplaceOrReplace<S extends Schema>(entity: EntityLike, component: Component<S>, values?: NoInfer<Values<S>>): void;
  /** Sets the given fields and keeps the others. It is dropped if the entity lacks the component. */
  patch<S extends Schema>(entity: EntityLike, component: Component<S>, values: NoInfer<Values<S>>): void;
  /** Adds to number fields as `+=` would, so that every call counts. It is dropped if the entity lacks the component. */
  increment<S extends Schema>(entity: EntityLike, component: Component<S>, amounts: NoInfer<Amounts<S>>): void;
  remove(entity: EntityLike, ...components: readonly Component[]): void;
  remove(entity: EntityLike, component: Component): void;
}

/** A default that is made for each entity is left out of the log. The main thread makes it at the sync point. */
const sharedDefault = (field: Field): unknown => field.default;

function targetError(id: Entity): SilvaError {
  if (!Number.isSafeInteger(id)) return deadEntityError(id);
  return new SilvaError(
    'INVALID_ARGUMENT',
    `${id} is an id from commands.create() in another call. To learn the real id, emit it in an event.`,
  );
}

/** Checks one system's commands and events, and writes them to its thread's log. */
export class Recorder implements Source {
  readonly commands: Commands;
  readonly log: CommandLog;
  readonly onMainThread: boolean;
  creations = 0;
  /** The entity whose call the log's last `CALL` began. NaN equals no id. */
  private caller = Number.NaN;
  private readonly entries: Entries;
  private readonly site: { current(): Entity };

  /** `site` gives the entity being visited. `onMainThread` says that the system never runs anywhere else. */
  constructor(log: CommandLog, site: { current(): Entity }, onMainThread: boolean) {
    this.log = log;
    this.entries = Entries.of(log);
    this.site = site;
    this.onMainThread = onMainThread;
    this.commands = {
      create: (...given: readonly unknown[]) => {
        this.enter();
        log.push(CREATE);
        if (given.length > 0) this.equip(...given);
        return (NULL_ENTITY - ++this.creations) as Entity;
      },
      destroy: (entity: EntityLike, second?: unknown, third?: unknown) => {
        if (second !== undefined) expectNoComponent(entity, second, third);
        log.pushPair(DESTROY, this.target(entity));
      },
      emplace: (entity, component, values, next?: unknown) => {
        if (next !== undefined) expectValuesLast('emplace()', next);
        this.withValues(EMPLACE, this.target(entity), component, values);
      },
      emplaceOrReplace: (entity, component, values, next?: unknown) => {
        if (next !== undefined) expectValuesLast('emplaceOrReplace()', next);
        this.withValues(PUT, this.target(entity), component, values);
      },
      patch: (entity, component, values) => this.withValues(PATCH, this.target(entity), component, values),
      increment: (entity, component, amounts) => this.withValues(INCREMENT, this.target(entity), component, amounts),
      remove: (entity: EntityLike, ...given: readonly Component[]) => {
        const id = this.target(entity);
        if (given.length === 1) this.remove(id, given[0]);
        else this.removeSeveral(id, ...given);
      },
    };
  }

  reset(): void {
    this.caller = Number.NaN;
  }

  emit(type: Definition, values: unknown): void {
    this.enter();
    this.withValues(EMIT, NULL_ENTITY, type, values);
  }

  private enter(): void {
    const entity = this.site.current();
    if (entity === this.caller) return;
    this.caller = entity;
    this.creations = 0;
    this.log.pushPair(CALL, entity);
  }

  private target(entity: EntityLike): Entity {
    this.enter();
    const id = idOf(entity);
    if (Number.isSafeInteger(id) && id >= NULL_ENTITY - this.creations) return id;
    throw targetError(id);
  }

  /** Follows the CREATE that was just logged with the components among `given`, or takes it back if one is refused. */
  private equip(...given: readonly unknown[]): void {
    const start = this.log.length - 1;
    const id = (NULL_ENTITY - 1 - this.creations) as Entity;
    try {
      for (const each of given) if (isDefinitionArgument(each)) this.withValues(EQUIP, id, each, undefined);
    } catch (error) {
      this.log.length = start;
      throw error;
    }
  }

  private remove(entity: Entity, component: Definition): void {
    const { ref } = this.entries.get(component, 'component');
    this.log.pushPair(REMOVE, entity);
    this.log.push(ref);
  }

  private removeSeveral(entity: Entity, ...given: readonly unknown[]): void {
    for (const component of componentsAmong(given, 1)) this.remove(entity, component);
  }

  private withValues(operation: number, entity: Entity, definition: Definition, values: unknown): void {
    const entry = this.entries.get(definition, operation === EMIT ? 'event' : 'component');
    const encode = entry.encoders[operation];
    if (encode === undefined || !encode(this, operation, entity, entry.ref, values)) {
      this.withChecked(operation, entity, entry, values);
    }
  }

  /** The general path, which also says what is wrong. A PATCH or an INCREMENT gets no defaults. */
  private withChecked(operation: number, entity: Entity, entry: Entry, values: unknown): void {
    const { log } = this;
    const { definition } = entry;
    if (entry.encoders[operation] === undefined) {
      entry.encoders[operation] = encoderFor(definition, operation);
      this.withValues(operation, entity, definition, values);
      return;
    }
    const isPartial = operation === PATCH || operation === INCREMENT;
    const checked = checkValues(definition, values, this.creations, operation === INCREMENT ? checkAmount : checkValue);
    if (!isPartial) withDefaults(definition, checked, sharedDefault);
    this.checkObjects(definition, checked);
    if (operation === EMIT) log.push(operation);
    else log.pushPair(operation, entity);
    log.push(entry.ref);
    if (isPartial) log.pushGiven(definition, checked);
    else log.pushValues(definition, checked);
  }

  private checkObjects(definition: Definition, checked: Checked): void {
    // Refused on every thread alike, so that a program does not begin to fail when it gets workers.
    const stuck = this.onMainThread
      ? -1
      : definition.fields.findIndex((field, n) => field.type.kind === 'object' && checked[n] !== undefined);
    if (stuck >= 0) {
      const field = `${definition.name}.${definition.fields[stuck].name}`;
      throw new SilvaError(
        'MAIN_THREAD_ONLY',
        `${field} is an object, which cannot leave its thread. Add the system with mainThread: true.`,
      );
    }
  }
}
