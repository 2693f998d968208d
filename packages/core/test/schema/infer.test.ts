import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { root, sourceAliases } from '../../../../scripts/entries.js';

const PRELUDE = `
import {
  array, bool, changed, component, type Entity, entity, enumOf, f32, has, i64, type Infer, lookup, object, optional,
  type InstantiateOptions, Registry, read, relation, singleton, type Spawner, string, system, type Term, typedKey, without,
} from 'silva-ecs';
const Position = component('Position', { x: f32, y: f32 });
const Health = component('Health', { hp: f32 });
const Frozen = component('Frozen');
const Wind = singleton('Wind', { speed: f32 });
const ChildOf = relation('ChildOf');
const Unit = component('Unit', {
  big: i64, on: bool, foe: entity, mode: enumOf('idle', 'run'), name: string(8), path: array(f32, 2), at: object<Date>(),
});
const registry = new Registry();
const e = registry.create();
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
`;

/** Programs in which `«right|wrong»` marks the one difference between what compiles and what must not. */
const PROGRAMS = {
  'a misspelt field in values': 'registry.emplace(e, Position, { «x|z»: 1 });',
  'a singleton given to create':
    'registry.create(Position, «Frozen|Wind»); Array.from({ length: 2 }, registry.create);',
  'a singleton given to commands':
    "system('S', [], ({ commands }) => { Array.from({ length: 2 }, commands.create); commands.remove(commands.create(Health), Health, «Frozen|Wind»); });",
  'a misspelt field of a plain copy':
    'const n: number = registry.value(Wind).speed + registry.value(e, Position).«x|z»;',
  'the type of a default that a function makes':
    "registry.get(e, component('C', { at: object(() => new Date()) })).at.«getTime|push»();",
  'a deep copy by what is no relation': 'registry.instantiate(e, { deep: «ChildOf|Position» });',
  'options for a copy that are kept in a variable':
    'const options: InstantiateOptions = { deep: ChildOf, «only|omit»: [Health] }; registry.instantiateMany(2, e, options);',
  'a spawner of other components than its annotation names':
    'const fire: Spawner<[typeof Position, typeof Frozen]> = registry.spawner(«Position|Health», Frozen); fire({ x: 1 }); const any: Spawner = fire;',
  'the context of a replaced system': "registry.replaceSystem('draw', (own, ctx) => own.alive + ctx.«dt|td»);",
  'a misspelt field in a patch': 'registry.spawn().patch(Position, (p) => { p.«x|z» = 1; });',
  'a misspelt field in defaults': "component('C', { x: f32 }, { «x|z»: 1 });",
  'a misspelt field of a reference': 'registry.get(e, Position).«x|z»;',
  'a misspelt column': 'registry.view(Position).chunks((p) => p.«x|z»);',
  'a column of a string field': 'registry.view(Unit).chunks((unit) => unit.«path|name»);',
  'values for a tag': 'registry.emplace(e, Frozen«|, { x: 1 }»);',
  'a write through read': 'registry.view(«Position|read(Position)»).each((p) => { p.x = 1; });',
  'a write through read in for…of': 'for (const [, p] of registry.view(«Position|read(Position)»)) p.x = 1;',
  'a write through read in a system': "system('S', [«Position|read(Position)»], (p) => { p.x = 1; });",
  'a write through a read column': 'registry.view(«Position|read(Position)»).chunks((p) => { p.x[0] = 1; });',
  'a write into a read array': 'registry.view(«Unit|read(Unit)»).each((unit) => { unit.path[0] = 1; });',
  'a write through a read singleton': 'registry.view(«Wind|read(Wind)»).each((wind) => { wind.speed = 1; });',
  'a write through a lookup': 'registry.view(lookup(Health)).each((all) => { all.get(e).hp «>|=» 1; });',
  'a write in a comparison': 'registry.sort(Health, (a, b) => (a.hp «-|-=» b.hp));',
  'text for a number': "registry.emplace(e, Position, { x: «1|'1'» });",
  'a number for a bigint': 'registry.get(e, Unit).big = «1n|1»;',
  'a number for a boolean': 'registry.replace(e, Unit, { on: «true|1» });',
  'a name outside an enum': "registry.patch(e, Unit, { mode: «'run'|'fly'» });",
  'a number for an entity field': 'registry.emplace(e, ChildOf, { target: «registry.spawn()|1» });',
  'a number for an entity': 'registry.destroy(«e|1»);',
  'another type of object': 'registry.emplace(e, Unit, { at: «new Date()|new Map()» });',
  'a context value of another type': "registry.ctx.set(typedKey<number>('n'), «1|'1'»);",
  'references in the wrong order': 'registry.view(Position, Health).each((«p, h|h, p») => p.x + h.hp);',
  'the entity first in each': 'registry.view(Position).each((«p, id|id, p») => registry.valid(id) && p.x);',
  'the entity last in for…of': 'for (const [«id, p|p, id»] of registry.view(Position)) registry.valid(id) && p.x;',
  'a parameter for a tag or filter':
    'registry.view(Frozen, has(Unit), without(Health), changed(Unit), Position).each((«p|_, p») => p.x);',
  'an unchecked optional': 'registry.view(optional(read(Health))).each((h) => h«?|».hp);',
  'an unchecked tryGet': 'registry.tryGet(e, Health)«?|».hp;',
  'a singleton as a component': 'registry.emplace(e, «Health|Wind»);',
  'a component as a relation': 'registry.related(e, «ChildOf|Health»);',
  'a non-term in a list built at run time':
    "const terms: Term[] = [«Health|'Health'»]; registry.view(...terms).each((h) => h.hp);",
  'a wrong idea of Infer':
    "const same: Same<Infer<typeof Unit>, { big: «bigint|number»; on: boolean; foe: Entity; mode: 'idle' | 'run'; " +
    'name: string; path: Float32Array; at: Date }> = true;',
};

describe('the compiler', () => {
  const folder = mkdtempSync(join(tmpdir(), 'silva-'));
  const firstLine = PRELUDE.split('\n').length;
  let errors = [];

  beforeAll(() => {
    for (const [file, pick] of [
      ['right.mts', '$1'],
      ['wrong.mts', '$2'],
    ]) {
      const lines = Object.values(PROGRAMS).map((program) => `{ ${program.replace(/«(.*?)\|(.*?)»/, pick)} }`);
      writeFileSync(join(folder, file), PRELUDE + lines.join('\n'));
    }
    const compilerOptions = {
      ...{ strict: true, noEmit: true, skipLibCheck: true, module: 'NodeNext', target: 'ES2022', types: [] },
      lib: ['ES2023', 'ESNext.Disposable', 'DOM'],
      useDefineForClassFields: false,
      paths: { 'silva-ecs': [sourceAliases('node')['silva-ecs']] },
    };
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    const args = [join(root, 'node_modules/typescript/bin/tsc'), '--pretty', 'false'];
    const { stdout } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
    errors = stdout.split('\n').filter((line) => line.includes('error TS'));
  });

  afterAll(() => rmSync(folder, { recursive: true }));

  it('accepts the right form of every program', () => {
    expect(errors.filter((line) => !line.startsWith('wrong.mts'))).toEqual([]);
  });

  it.each(Object.keys(PROGRAMS).map((name, n) => [name, firstLine + n]))('rejects %s', (_, line) => {
    expect(errors.filter((error) => error.startsWith(`wrong.mts(${line},`))).not.toEqual([]);
  });
});
