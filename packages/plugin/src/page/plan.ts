import { CORE, type Definition, type Edit, type Link, type Outline, type Part, type Path } from '../hot/outline.js';
import { belongsToGame, originOf, reachOfSystems, type Target, targetsOf, targetsOfLink } from './links.js';
import { isRootOf, type LiveModule, linkOf, modules, Unswappable } from './module.js';

/** What an edit calls for. */
export interface Plan {
  /** The edited definitions and those that are made from them, each after what it needs. */
  readonly definitions: readonly { readonly module: LiveModule; readonly part: Definition }[];
  /** The systems that were edited, or that reach something which was. */
  readonly systems: readonly { readonly module: LiveModule; readonly position: number }[];
  /** Modules outside the game that use an edited value, and can take Vite's own update. */
  readonly update: readonly string[];
}

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
const fileOf = ({ outline }: LiveModule): string => outline.id.slice(outline.id.lastIndexOf('/') + 1);

const indexes = new WeakMap<Outline, Map<string, Definition>>();

function definitionAt(outline: Outline, path: Path): Definition | undefined {
  const index = indexes.get(outline) ?? new Map(outline.definitions.map((each) => [JSON.stringify(each.path), each]));
  indexes.set(outline, index);
  return index.get(JSON.stringify(path));
}

function expect(condition: unknown, problem: string): void {
  if (!condition) throw new Unswappable(problem);
}

/** Whether the browser could link a module against those that have run. It knows nothing of exports that swaps added. */
export function canLink({ imports, exports }: Outline): boolean {
  const links = [...imports, ...exports].flatMap(([, target]) => (typeof target === 'string' ? [] : target));
  return links.every((link) => originOf(link, 'loaded') || !originOf(link));
}

/** Checks that two versions of a module differ only in ways that a swap can follow. */
function checkShape(module: LiveModule, before: Outline, after: Outline): void {
  const skeleton = ({ statements, stars }: Outline): unknown => [statements.map(({ hash }) => hash), stars];
  expect(same(skeleton(before), skeleton(after)), 'the edit changes code that ran when the page loaded');
  for (const { path, kind, hash } of before.definitions) {
    const next = definitionAt(after, path);
    const name = `\`${path.join('.')}\``;
    const keepsShape = kind === 'container' ? next?.hash === hash : next?.kind !== 'container';
    if (next) expect(keepsShape, `${name} has changed its shape`);
    else if (path.length > 1) expect(!definitionAt(after, path.slice(0, 1)), `${name} was removed`);
    else {
      const parts = [...after.systems, ...after.definitions, ...after.statements];
      const isUsed = parts.some(({ uses }) => uses.some(([used]) => used === path[0]));
      expect(!isUsed || linkOf(after, path[0]), `${name} was removed`);
    }
  }
  for (const { path } of after.definitions)
    expect(!linkOf(module.loaded, path[0]), `\`${path[0]}\` was an import when the page loaded`);
  for (const [name, link] of after.imports) {
    const earlier = linkOf(module.loaded, name) ?? linkOf(before, name);
    const isNew = !module.loaded.definitions.some((each) => isRootOf(each, name));
    expect(earlier ? same(earlier, link) : isNew, `\`${name}\` now comes from elsewhere`);
    if (!linkOf(module.loaded, name)) checkNewImport(name, link);
  }
  for (const entry of before.exports)
    expect(
      after.exports.some((other) => same(entry, other)),
      `the export \`${entry[0]}\` has changed`,
    );
  if (after.exports.length > before.exports.length) checkNewExports();
}

/** An import that an edit adds is a copy of the export's value, so that value may change only by a swap. */
function checkNewImport(local: string, link: Link): void {
  const { module, id, name } = originOf(link) ?? {};
  const isSteady = module?.outline.constants.includes(name as string);
  expect(id === CORE || isSteady, `the new import \`${local}\` is no constant that the page has loaded`);
}

function checkNewExports(): void {
  const waiting = [...modules.values()].some(({ outline }) => outline.lazy.some((id) => !modules.has(id)));
  expect(!waiting, 'a module that has yet to load could not import the new export');
}

/** A namespace object has only the exports that its module ran with. */
function checkNamespaces(module: LiveModule, { uses }: Part): void {
  for (const [name, member] of uses) {
    const link = member === undefined ? undefined : linkOf(module.outline, name);
    const origin = link && originOf(link);
    if (origin?.name !== '*') continue;
    const inner = { id: origin.id, name: member };
    expect(originOf(inner, 'loaded') || !originOf(inner), `\`${name}.${member}\` is new to its namespace`);
  }
}

/** Works out what to evaluate again, now that `edited` has its new outline. Throws if the edit cannot be swapped. */
export function planSwap(edited: LiveModule, before: Outline, exposed: Edit['exposed']): Plan {
  const after = edited.outline;
  checkShape(edited, before, after);
  const changed = new Set<Part>([
    ...after.definitions.filter(({ path, hash }) => definitionAt(before, path)?.hash !== hash),
    ...after.systems.filter(({ hash }, position) => before.systems[position].hash !== hash),
  ]);
  // A name may have gained a meaning while the text that uses it stayed the same.
  const imported = after.imports.map(([name]) => name).filter((name) => !linkOf(before, name));
  const usesNewImport = ({ uses }: Part): boolean => uses.some(([name]) => imported.includes(name));
  for (const part of [...after.definitions, ...after.systems]) if (usesNewImport(part)) changed.add(part);

  const definitions: { module: LiveModule; part: Definition }[] = [];
  const reads = new Map<Part, Target[]>();
  const readBy = (module: LiveModule, part: Part): Target[] => {
    if (!reads.has(part))
      reads.set(
        part,
        part.uses.flatMap((path) => targetsOf(module, path)),
      );
    return reads.get(part) as Target[];
  };
  const changeIn = (targets: Target[]): Definition | undefined =>
    targets.find(({ part }) => changed.has(part))?.part as Definition | undefined;
  const reached = reachOfSystems();
  const outside = [...modules.values()].filter((each) => each.outline.acceptsUpdates && !belongsToGame(each, reached));
  const inside = [...modules.values()].filter((each) => !outside.includes(each));

  for (let count = -1; count !== changed.size; ) {
    count = changed.size;
    for (const module of inside)
      for (const part of [...module.outline.definitions, ...module.outline.systems])
        if (changeIn(readBy(module, part))) changed.add(part);
  }

  for (const module of inside) {
    const { id, statements, lazy } = module.outline;
    const whole = [...lazy, ...(exposed.includes(id) ? [id] : [])];
    const used = changeIn([
      ...statements.flatMap((part) => readBy(module, part)),
      ...whole.flatMap((other) => targetsOfLink({ id: other, name: '*' }, [])),
    ]);
    expect(!used, `\`${used?.path.join('.')}\` is also used outside systems, by way of ${fileOf(module)}`);
  }
  expect(!after.statements.some(usesNewImport), 'code that ran when the page loaded uses a new import');
  for (const part of [...after.definitions, ...after.systems]) checkNamespaces(edited, part);

  const visited = new Set<Part>();
  const visit = (module: LiveModule, part: Definition): void => {
    if (!changed.has(part) || visited.has(part)) return;
    visited.add(part);
    const owner = part.path.length > 1 ? definitionAt(module.outline, part.path.slice(0, -1)) : undefined;
    if (owner) visit(module, owner);
    // A function reads its variables only when it is called.
    if (part.kind === 'value') for (const each of readBy(module, part)) visit(each.module, each.part as Definition);
    definitions.push({ module, part });
  };
  for (const module of inside) for (const part of module.outline.definitions) visit(module, part);

  return {
    definitions,
    systems: inside.flatMap((module) =>
      module.outline.systems.flatMap((part, position) => (changed.has(part) ? { module, position } : [])),
    ),
    update: outside.flatMap((module) => {
      const { id, definitions, statements } = module.outline;
      const targets = [...definitions, ...statements].flatMap((part) => readBy(module, part));
      if (!changeIn(targets)) return [];
      // A function that only a component calls may be the one that set the game up, and React keeps its result.
      const setUp = changeIn(targets.filter(({ part }) => !reached.has(part)));
      expect(!setUp, `\`${setUp?.path.join('.')}\` is used outside systems, by way of ${fileOf(module)}`);
      expect(canLink(module.outline), `${fileOf(module)} could not import a new export`);
      return id;
    }),
  };
}
