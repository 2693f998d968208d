import type { Definition, Link, Outline, Part, Path, Statement } from '../hot/outline.js';
import { type LiveModule, linkOf, modules } from './module.js';

/** Something in a module that a name leads to. */
export interface Target {
  readonly module: LiveModule;
  readonly part: Definition | Statement;
}

/** Where an import ends: at a variable of the page's own modules, or with no `module`, in a dependency. */
interface Origin {
  readonly module?: LiveModule;
  readonly id: string;
  readonly name: string;
}

const overlap = (a: Path, b: Path): boolean => a.every((key, n) => n >= b.length || key === b[n]);

/** Follows an import through re-exports, in the latest versions or in those that ran. The name `*` is a namespace. */
export function originOf(
  { id, name }: Link,
  version: 'outline' | 'loaded' = 'outline',
  seen: Set<string> = new Set(),
): Origin | undefined {
  const module = modules.get(id);
  if (!module || name === '*') return { module, id, name };
  if (seen.has(`${name} ${id}`)) return undefined;
  seen.add(`${name} ${id}`);
  const outline = module[version];
  const target = outline.exports.find(([exported]) => exported === name)?.[1];
  if (target === undefined) {
    const found = outline.stars.flatMap((star) => originOf({ id: star, name }, version, seen) ?? []);
    return found.find((origin) => origin.module) ?? found[0];
  }
  const link = typeof target === 'string' ? linkOf(outline, target) : target;
  return link ? originOf(link, version, seen) : { module, id, name: target as string };
}

function exportedNames({ exports, stars }: Outline, seen: Set<string>): string[] {
  const inherited = stars.flatMap((id) => {
    const module = seen.has(id) ? undefined : modules.get(id);
    return module ? exportedNames(module.outline, seen.add(id)) : [];
  });
  return [...exports.map(([name]) => name), ...inherited];
}

/** All that code can read through an import and the `members` after it. */
export function targetsOfLink(link: Link, members: Path, seen: Set<LiveModule> = new Set()): Target[] {
  const { module, id, name } = originOf(link) ?? {};
  if (!module || !id || !name) return [];
  if (name !== '*') return targetsOf(module, [name, ...members]);
  if (members.length > 0) return targetsOfLink({ id, name: members[0] }, members.slice(1), seen);
  if (seen.has(module)) return [];
  seen.add(module);
  return exportedNames(module.outline, new Set()).flatMap((each) => targetsOfLink({ id, name: each }, [], seen));
}

/** All that code in a module can read through a path. */
export function targetsOf(module: LiveModule, path: Path): Target[] {
  const { definitions, statements } = module.outline;
  const link = linkOf(module.outline, path[0]);
  if (link) return targetsOfLink(link, path.slice(1));
  const related = definitions.filter((each) => overlap(each.path, path));
  // A member that the literal does not have, such as an array's `map`, may read all of it.
  const isUnknown = related.every(({ kind, path: { length } }) => kind === 'container' && length < path.length);
  if (related.length > 0 && isUnknown) return targetsOf(module, path.slice(0, -1));
  return [...related, ...statements.filter(({ declares }) => declares.includes(path[0]))].map((part) => ({
    module,
    part,
  }));
}

/** The page's systems and all that they reach, each with its module. */
export function reachOfSystems(): Map<Part, LiveModule> {
  const reached = new Map<Part, LiveModule>();
  for (const module of modules.values()) for (const part of module.outline.systems) reached.set(part, module);
  for (const [part, module] of reached)
    for (const path of part.uses) for (const target of targetsOf(module, path)) reached.set(target.part, target.module);
  return reached;
}

/** Whether the game would be left with a second copy of something if the module ran again. */
export function belongsToGame(module: LiveModule, reached: Map<Part, LiveModule> = reachOfSystems()): boolean {
  return module.outline.makesWorld || [...reached.values()].includes(module);
}
