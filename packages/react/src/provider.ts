import { createContext, createElement, type ReactElement, type ReactNode, useContext } from 'react';
import { type Registry, SilvaError } from '../../core/src/index.js';
import { internalsOf } from '../../core/src/internal.js';

/** What `RegistryProvider` takes. */
export interface RegistryProviderProps {
  readonly registry: Registry;
  readonly children?: ReactNode;
}

const RegistryContext = /* @__PURE__ */ createContext<Registry | undefined>(undefined);

/** Gives a registry to the hooks beneath it. */
export function RegistryProvider({ registry, children }: RegistryProviderProps): ReactElement {
  internalsOf(registry);
  return createElement(RegistryContext.Provider, { value: registry }, children);
}

/** The registry of the nearest `RegistryProvider`. */
export function useRegistry(): Registry {
  const registry = useContext(RegistryContext);
  if (registry !== undefined) return registry;
  throw new SilvaError(
    'PROVIDER_MISSING',
    'A hook of silva-ecs/react was called outside a <RegistryProvider registry={…}>.',
  );
}
