import type { SystemPlan } from '../../../core/src/index.js';

/** By each system's name, its dependencies that do not follow from its others. The systems are in running order. */
export function directDependencies(systems: readonly SystemPlan[]): Map<string, SystemPlan['waitsFor']> {
  const ancestors = new Map<string, Set<string>>();
  return new Map(
    systems.map(({ name, waitsFor }) => {
      const implied = new Set(waitsFor.flatMap((other) => [...(ancestors.get(other.name) ?? [])]));
      ancestors.set(name, new Set([...implied, ...waitsFor.map((other) => other.name)]));
      return [name, waitsFor.filter((other) => !implied.has(other.name))];
    }),
  );
}
