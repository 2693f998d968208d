import { useMemo, useSyncExternalStore } from 'react';
import {
  type Component,
  type Entity,
  type EntityLike,
  NULL_ENTITY,
  type ReadonlyRef,
  type Schema,
  type Singleton,
  type Term,
} from '../../core/src/index.js';
import { expectKind, expectOne, type Internals, internalsOf } from '../../core/src/internal.js';
import { useRegistry } from './provider.js';
import { type Source, Subscriptions } from './subscriptions.js';
import { ValueSource } from './value-source.js';
import { ViewSource } from './view-source.js';

function useSource<Value>(internals: Internals, source: Source<Value>): Value {
  const [subscribe, read] = useMemo(() => {
    const subscriptions = Subscriptions.of(internals);
    return [(notify: () => void) => subscriptions.add(source, notify), () => subscriptions.read(source)] as const;
  }, [internals, source]);
  return useSyncExternalStore(subscribe, read, read);
}

/** The entities that match the terms, in an order that packing does not disturb. The array is the same until they change. */
export function useView(...terms: readonly Term[]): readonly Entity[] {
  const internals = internalsOf(useRegistry());
  return useSource(internals, ViewSource.of(internals.world.plans.get(terms).query));
}

/**
 * A plain copy of an entity's component. It is `undefined` if the entity is dead, lacks the component, or is itself
 * `undefined`. The object is the same until a value changes.
 */
export function useComponent<S extends Schema>(
  entity: EntityLike | undefined,
  component: Component<S>,
): ReadonlyRef<S> | undefined;
export function useComponent<S extends Schema>(
  entity: EntityLike | undefined,
  component: Component<S>,
  second?: unknown,
): ReadonlyRef<S> | undefined {
  expectOne('useComponent()', component, second, undefined);
  const registry = useRegistry();
  const internals = internalsOf(registry);
  const { id } = registry.handle(entity ?? NULL_ENTITY);
  const source = useMemo(
    () => new ValueSource(internals.world, expectKind(component, 'component'), id),
    [internals, component, id],
  );
  return useSource(internals, source) as ReadonlyRef<S> | undefined;
}

/** A plain copy of a singleton. The object is the same until a value changes. */
export function useSingleton<S extends Schema>(singleton: Singleton<S>): ReadonlyRef<S>;
export function useSingleton<S extends Schema>(singleton: Singleton<S>, second?: unknown): ReadonlyRef<S> {
  expectOne('useSingleton()', singleton, second, undefined);
  const internals = internalsOf(useRegistry());
  const source = useMemo(
    () => new ValueSource(internals.world, expectKind(singleton, 'singleton'), NULL_ENTITY),
    [internals, singleton],
  );
  return useSource(internals, source) as ReadonlyRef<S>;
}
