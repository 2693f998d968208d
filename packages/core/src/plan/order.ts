import { SilvaError } from '../../../base/src/index.js';
import { PHASES, type ScheduledSystem } from './scheduled-system.js';

/** For each system, those that `before` and `after` put ahead of it, in the order added. */
export function predecessorsOf(systems: readonly ScheduledSystem[]): Map<ScheduledSystem, ScheduledSystem[]> {
  const byName = new Map(systems.map((scheduled) => [scheduled.name, scheduled]));
  const predecessors = new Map(systems.map((scheduled): [ScheduledSystem, ScheduledSystem[]] => [scheduled, []]));
  const link = (first?: ScheduledSystem, second?: ScheduledSystem): void => {
    if (!first || !second) return;
    if (first.phase === second.phase) predecessors.get(second)?.push(first);
    else if (PHASES.indexOf(first.phase) > PHASES.indexOf(second.phase)) {
      throw new SilvaError(
        'ORDER_CYCLE',
        `${first.name} cannot run before ${second.name}: the ${first.phase} phase comes after the ${second.phase} phase.`,
      );
    }
  };
  for (const scheduled of systems) {
    for (const name of scheduled.before) link(scheduled, byName.get(name));
    for (const name of scheduled.after) link(byName.get(name), scheduled);
  }
  for (const list of predecessors.values()) list.sort((a, b) => systems.indexOf(a) - systems.indexOf(b));
  return predecessors;
}

/** The order added, except that a system's predecessors are drawn in just ahead of it. */
export function runningOrder(predecessors: Map<ScheduledSystem, ScheduledSystem[]>): ScheduledSystem[] {
  const order = new Set<ScheduledSystem>();
  const path: ScheduledSystem[] = [];
  const visit = (scheduled: ScheduledSystem): void => {
    if (order.has(scheduled)) return;
    if (path.includes(scheduled)) {
      const cycle = [...path.slice(path.indexOf(scheduled)), scheduled].reverse().map(({ name }) => name);
      throw new SilvaError(
        'ORDER_CYCLE',
        `Systems are ordered in a cycle: ${cycle.join(' -> ')}. Drop a before or an after.`,
      );
    }
    path.push(scheduled);
    predecessors.get(scheduled)?.forEach(visit);
    path.pop();
    order.add(scheduled);
  };
  for (const scheduled of predecessors.keys()) visit(scheduled);
  return [...order];
}
