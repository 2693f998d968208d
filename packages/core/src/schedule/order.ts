import { SilvaError } from '../../../base/src/index.js';
import { type Entry, PHASES } from './entry.js';

/** For each entry, those that `before` and `after` put ahead of it, in the order added. */
export function predecessorsOf(entries: readonly Entry[]): Map<Entry, Entry[]> {
  const byName = new Map(entries.map((entry) => [entry.name, entry]));
  const predecessors = new Map(entries.map((entry): [Entry, Entry[]] => [entry, []]));
  const link = (first?: Entry, second?: Entry): void => {
    if (!first || !second) return;
    if (first.phase === second.phase) predecessors.get(second)?.push(first);
    else if (PHASES.indexOf(first.phase) > PHASES.indexOf(second.phase)) {
      throw new SilvaError(
        'ORDER_CYCLE',
        `${first.name} cannot run before ${second.name}: the ${first.phase} phase comes after the ${second.phase} phase.`,
      );
    }
  };
  for (const entry of entries) {
    for (const name of entry.before) link(entry, byName.get(name));
    for (const name of entry.after) link(byName.get(name), entry);
  }
  for (const list of predecessors.values()) list.sort((a, b) => entries.indexOf(a) - entries.indexOf(b));
  return predecessors;
}

/** The order added, except that a system's predecessors are drawn in just ahead of it. */
export function runningOrder(predecessors: Map<Entry, Entry[]>): Entry[] {
  const order = new Set<Entry>();
  const path: Entry[] = [];
  const visit = (entry: Entry): void => {
    if (order.has(entry)) return;
    if (path.includes(entry)) {
      const cycle = [...path.slice(path.indexOf(entry)), entry].reverse().map(({ name }) => name);
      throw new SilvaError(
        'ORDER_CYCLE',
        `Systems are ordered in a cycle: ${cycle.join(' -> ')}. Drop a before or an after.`,
      );
    }
    path.push(entry);
    predecessors.get(entry)?.forEach(visit);
    path.pop();
    order.add(entry);
  };
  for (const entry of predecessors.keys()) visit(entry);
  return [...order];
}
