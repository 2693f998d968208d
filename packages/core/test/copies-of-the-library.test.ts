import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { expectError } from './support.js';

describe('two separately bundled copies of the library', () => {
  const folder = mkdtempSync(join(tmpdir(), 'silva-'));
  let [host, plugin] = [];

  /** What one module of definitions gives when it is bundled with a copy. */
  const definitionsOf = ({ component, singleton, relation, f32, string, enumOf, array, u8 }) => ({
    Position: component('Position', { x: f32 }),
    Label: component('Label', { text: string(8), mode: enumOf('a', 'b'), list: array(u8, 2) }),
    Wind: singleton('Wind', { speed: f32 }, { speed: 2 }),
    ChildOf: relation('ChildOf', { onTargetDestroyed: 'destroy' }),
  });

  beforeAll(async () => {
    const entryPoints = [fileURLToPath(new URL('../src/index.ts', import.meta.url))];
    const copies = [false, true].map(async (minify) => {
      const outfile = join(folder, `copy-${minify}.cjs`);
      await build({ entryPoints, outfile, minify, bundle: true, format: 'cjs' });
      const library = createRequire(import.meta.url)(outfile);
      return { ...library, ...definitionsOf(library) };
    });
    [host, plugin] = await Promise.all(copies);
    expect(host.Registry).not.toBe(plugin.Registry);
  });

  afterAll(() => rmSync(folder, { recursive: true }));

  it('share components, singletons and relations in one registry', () => {
    const registry = new host.Registry();
    const parent = registry.spawn().emplace(plugin.Label, { text: 'é', mode: 'b', list: [1, 2] });
    const child = registry.spawn().emplace(host.ChildOf, { target: parent }).emplace(host.Position, { x: 1 });
    registry.get(child, plugin.Position).x++;
    registry.singleton(plugin.Wind).speed++;
    expect(parent.get(host.Label).toJSON()).toEqual({ text: 'é', mode: 'b', list: [1, 2] });
    expect([child.get(host.Position).x, registry.singleton(host.Wind).speed]).toEqual([2, 3]);
    expect([registry.related(parent, plugin.ChildOf), registry.components().length]).toEqual([[child.id], 3]);
  });

  it("run each other's terms, systems and listeners", () => {
    const registry = new host.Registry();
    const heard = [];
    registry.onConstruct(plugin.Position).connect((_, e) => heard.push(e));
    const ids = registry.createMany(2, host.Position);
    registry.emplace(ids[1], host.Label);
    const changes = registry.view(plugin.changed(host.Position));
    changes.entities();
    const terms = [plugin.Position, plugin.read(plugin.Wind), host.without(plugin.Label)];
    registry.addSystem(plugin.system('Blow', terms, (p, wind) => Object.assign(p, { x: wind.speed })));
    registry.update();
    expect([heard, changes.entities(), registry.get(ids[0], host.Position).x]).toEqual([ids, [ids[0]], 2]);
  });

  it("take prototypes from each other's registries, and each other's keys", () => {
    const [registry, prefabs] = [new host.Registry(), new plugin.Registry()];
    const prototype = prefabs.spawn().emplace(plugin.Position, { x: 5 });
    const copies = [registry.instantiate(prototype), registry.instantiate(prototype.id, { from: prefabs })];
    const key = plugin.typedKey('level');
    registry.ctx.set(key, 1);
    expect([...copies.map((e) => registry.get(e, host.Position).x), registry.ctx.get(key)]).toEqual([5, 5, 1]);
  });

  it('refuse one name with two schemas, by an error that any copy recognises', () => {
    const handle = new host.Registry().spawn().emplace(host.Position);
    const clash = () => handle.get(plugin.component('Position', { x: plugin.f64 }));
    expectError(clash, 'SCHEMA_CONFLICT', 'Position');
    expect(clash).toThrow(plugin.SilvaError);
  });
});
