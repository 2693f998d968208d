import type { PooledSystem } from './pooled-system.js';

/**
 * Groups consecutive systems whose kernels can be fused (core's fusion.ts), and gives each system its stage. A group
 * has one stage, and a system joins it only if it need wait for nothing more than the group does.
 */
export function groupForFusion(systems: readonly PooledSystem[]): void {
  const byName = new Map(systems.map((pooled) => [pooled.scheduled.name, pooled]));
  let group: PooledSystem[] = [];
  let pinnedStage = 0;
  for (const pooled of systems) {
    const { scheduled, bound, exportIndex } = pooled;
    const awaited = scheduled.waitsFor.flatMap(({ name }) => byName.get(name) ?? []);
    const after = (others: readonly PooledSystem[]): number => Math.max(0, ...others.map(({ stage }) => stage + 1));
    const fuses = (logIsTaken: boolean): boolean => scheduled.placement[0] === 'split' && bound.canFuse(logIsTaken);
    const joins = group.length > 0 && after(awaited.filter((other) => !group.includes(other))) <= group[0].stage;
    if (joins && fuses(group.some((other) => other.bound.logs))) {
      pooled.stage = group[0].stage;
      group.push(pooled);
      for (const member of group) member.fusionGroup = group;
      continue;
    }
    // Systems on the main thread keep their order.
    pooled.stage = Math.max(after(awaited), exportIndex < 0 ? pinnedStage : 0);
    if (exportIndex < 0) pinnedStage = pooled.stage;
    group = fuses(false) ? [pooled] : [];
  }
}

/** Whether the kernels that a group's systems have now can still be fused. */
export function canStillFuse(group: readonly PooledSystem[]): boolean {
  for (let n = 0, logs = false; n < group.length; n++) {
    if (!group[n].bound.canFuse(logs)) return false;
    logs ||= group[n].bound.logs;
  }
  return true;
}
