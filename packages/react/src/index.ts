export { useComponent, useSingleton, useView } from './hooks.js';
export { RegistryProvider, type RegistryProviderProps, useRegistry } from './provider.js';
