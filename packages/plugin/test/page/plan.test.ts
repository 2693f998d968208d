import { describe, expect, it } from 'vitest';
import { instrument } from '../../src/hot/instrument.ts';
import { belongsToGame, originOf } from '../../src/page/links.ts';
import { LiveModule, modules } from '../../src/page/module.ts';
import { canLink, planSwap } from '../../src/page/plan.ts';

type Files = Record<string, string>;

const CORE = "import { component, Registry, system } from 'silva-ecs';";
const ACCEPT = 'import.meta.hot.accept();';
const systemOf = (value: string) => `export const S = system('S', [], () => ${value});`;
const versionOf = (id: string, text: string) => instrument(CORE + text, id, undefined, async (source) => source);

async function load(files: Files): Promise<void> {
  modules.clear();
  for (const [id, text] of Object.entries(files)) {
    const { outline, code } = await versionOf(id, text);
    modules.set(id, new LiveModule(outline, code, () => undefined));
  }
}

/** What an edit of the first file has evaluated again and updated, or why it reloads. */
async function outcome(files: Files, from: string, to: string, exposed: string[] = []): Promise<string> {
  await load(files);
  const [[id, text]] = Object.entries(files);
  expect(text).toContain(from);
  const module = modules.get(id);
  module.outline = (await versionOf(id, text.replace(from, to))).outline;
  try {
    const { definitions, systems, update } = planSwap(module, module.loaded, exposed);
    return [
      ...definitions.map(({ part }) => part.path.join('.')),
      ...systems.map((each) => `${each.module.outline.id}#${each.position}`),
      ...update,
    ].join(' ');
  } catch (error) {
    return `reload: ${error.message}`;
  }
}

const K = 'export const K = 1;';
const USER = `import { K } from 'a'; ${systemOf('K')}`;

describe('an edit is swapped', () => {
  it.each<[string, Files, string, string, string]>([
    [
      'through re-exports and namespaces',
      { a: K, b: "export * from 'a';", c: "export * as n from 'b';", d: `import { n } from 'c'; ${systemOf('n.K')}` },
      '1',
      '2',
      'K d#0',
    ],
    [
      'into derived constants, each after what it needs',
      {
        c: K,
        b: `import { J } from 'a'; const L = J + 1; ${systemOf('L')}`,
        a: "import { K } from 'c'; export const J = K;",
      },
      '1',
      '2',
      'K J L b#0',
    ],
    [
      'in one property, while start-up reads another',
      { a: `const o = { a: 1, b: 0 }; f(o.b); ${systemOf('o.a')}` },
      '1',
      '2',
      'o.a a#0',
    ],
    [
      'in an array that a system searches',
      { a: `const o = [1]; ${systemOf('o.includes(0)')}` },
      '[1]',
      '[1, 2]',
      'o.1 a#0',
    ],
    [
      'when it declares a name that a system already used',
      { a: `f(); ${systemOf('K')}` },
      'f();',
      `f(); ${K}`,
      'K a#0',
    ],
    ['when it removes an unused helper', { a: `function f() {} ${systemOf('0')}` }, 'function f() {}', '', ''],
    [
      'into components',
      { a: K, b: USER, ui: `import { K } from 'a'; export const C = () => K; ${ACCEPT}` },
      '1',
      '2',
      'K b#0 ui',
    ],
  ])('%s', async (_, files, from, to, expected) => {
    expect(await outcome(files, from, to)).toBe(expected);
  });
});

describe('an edit reloads', () => {
  it.each<[string, Files, string, string, string]>([
    [
      'if start-up calls a function that uses it',
      { a: `${K} const g = () => K; g();`, b: USER },
      '1',
      '2',
      '`g` is also used',
    ],
    [
      'if start-up could copy the object',
      { a: `const o = { a: 1 }; f({ ...o }); ${systemOf('o.a')}` },
      '1',
      '2',
      '`o.a` is also used',
    ],
    [
      'if start-up reads it through an alias',
      { a: `const o = { a: 1 }, p = o; f(p.a); ${systemOf('o.a')}` },
      '1',
      '2',
      '`p` is also used',
    ],
    ['if start-up takes the namespace', { a: K, b: USER, c: "import * as n from 'a'; f(n);" }, '1', '2', 'by way of c'],
    ['if the module is also imported lazily', { a: K, b: USER, c: "import('a').then(f);" }, '1', '2', 'by way of c'],
    [
      'if a factory computes with it',
      { a: `${K} function f() { const k = K; return system('S', [], () => k); }` },
      '1',
      '2',
      '`K` is also used',
    ],
    [
      'for a variable that is assigned to',
      { a: `let n = 1; ${systemOf('n++')}` },
      '1',
      '2',
      'ran when the page loaded',
    ],
    [
      'for an object with methods',
      { a: `const o = { a: 1, f() {} }; ${systemOf('o.a')}` },
      '1',
      '2',
      'ran when the page loaded',
    ],
    [
      'for a random constant',
      { a: `const r = Math.random() * 1; ${systemOf('r')}` },
      '1',
      '2',
      'ran when the page loaded',
    ],
    [
      'for an added system',
      { a: systemOf('0') },
      'export',
      "export const T = system('T', [], f); export",
      'ran when the page loaded',
    ],
    [
      'for the options of addSystem',
      { a: `${systemOf('0')} const o = { phase: 'late' }; r.addSystem(S, o);` },
      'late',
      'fixed',
      '`o.phase`',
    ],
    [
      'for a system that adds a system',
      { a: "r.addSystem('A', () => r.addSystem('B', () => 0, 1));" },
      '1',
      '2',
      'ran when the page loaded',
    ],
    ['for a removed property', { a: `const o = { a: 1, b: 1 }; ${systemOf('o.a')}` }, 'a: 1,', '', '`o.a` was removed'],
    [
      'for a new import of a variable',
      { a: systemOf('0'), b: 'export let n = 0; n++;' },
      'export',
      "import { n } from 'b'; export",
      'new import `n`',
    ],
    [
      'for a new import of a new module',
      { a: systemOf('0') },
      'export',
      "import { n } from 'b'; export",
      'new import `n`',
    ],
    [
      'for a new export while a module has yet to load',
      { a: systemOf('0'), b: "import('c');" },
      'export',
      `${K} export`,
      'yet to load',
    ],
    [
      'for a function with which a component sets the game up',
      {
        a: 'export const make = () => new Registry(1);',
        ui: `import { make } from 'a'; export const C = () => make(); ${ACCEPT}`,
      },
      '1',
      '2',
      '`make` is used outside systems',
    ],
  ])('%s', async (_, files, from, to, reason) => {
    const result = await outcome(files, from, to);
    expect(result).toMatch(/^reload: /);
    expect(result).toContain(reason);
  });

  it('if a file that the plugin leaves alone imports it', async () => {
    expect(await outcome({ a: K, b: USER }, '1', '2', ['a'])).toContain('`K` is also used');
  });

  it('if it imports an export that only a swap has added', async () => {
    await outcome({ a: systemOf('0') }, 'export', `${K} export`);
    expect(originOf({ id: 'a', name: 'K' })).toMatchObject({ name: 'K' });
    expect(canLink((await versionOf('ui', "import { K } from 'a';")).outline)).toBe(false);
    expect(canLink((await versionOf('ui', "import { S } from 'a';")).outline)).toBe(true);
  });
});

it('leaves to Vite the modules that no system reaches and that define nothing', async () => {
  await load({
    state: 'export let n = 0; n++;',
    classes: "import { n } from 'state'; export class A { f() { return n; } }",
    systems: `import { A } from 'classes'; import { C } from 'ui'; f(C); ${systemOf('new A()')}`,
    schemas: "export const P = component('P');",
    ui: `import { P } from 'schemas'; export const C = () => [P, new Registry()]; ${ACCEPT}`,
    text: K,
  });
  expect([...modules].filter(([, module]) => !belongsToGame(module)).map(([id]) => id)).toEqual(['ui', 'text']);
});
