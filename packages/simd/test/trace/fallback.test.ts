import {
  chunkSystem,
  component,
  f32,
  i64,
  lookup,
  object,
  Registry,
  read,
  relation,
  singleton,
  string,
  system,
} from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { fromBody, fromText, type Run, Twins } from '../support/twins.js';

const twins = new Twins();

function expectScript(run: Run, because: string): void {
  const { backend, reason, difference } = twins.compare(run, 1);
  expect({ backend, difference }).toEqual({ backend: 'js' });
  expect(reason).toContain(because);
}

const Body = component('Body', { x: f32 });

function reasonFor(subject): string {
  const registry = new Registry({ compiler: simd });
  registry.addSystem(subject);
  const [{ backend, reason }] = registry.explain();
  expect(backend).toBe('js');
  return reason;
}

afterEach(() => {
  vi.restoreAllMocks();
});

describe('a function stays JavaScript, and right,', () => {
  it.each([
    ['a constant', 'a.x *= SPEED;', 'SPEED'],
    ['a function', 'a.x = half(a.x);', 'half'],
    ['an object', 'a.x *= config.speed;', 'config'],
    ['a variable that it assigns', 'last = a.x;', 'last'],
    ['a variable on a rare path', 'if (a.n === 12345) a.x = SPEED;', 'SPEED'],
    ['a global', 'a.x = Number.EPSILON;', 'Number'],
  ])('when it captures %s', (_, body, name) => {
    const scope = { SPEED: 3, half: (x) => x / 2, config: { speed: 2 }, last: 0 };
    expectScript(fromBody(body, scope), `captures \`${name}\``);
  });

  it('under coverage instrumentation, whose counters then count', () => {
    const counts = { f: [0], s: [0] };
    const body = 'cov_1x9().f[0]++; cov_1x9().s[0]++; a.x += 1;';
    expectScript(fromBody(body, { cov_1x9: () => counts }), 'captures `cov_1x9`');
    expect(counts.s[0]).toBeGreaterThan(0);
  });

  it('when it is bound or a proxy', () => {
    const run = fromBody('a.x += 1;');
    expectScript(run.bind(null), 'is bound');
    expectScript(new Proxy(run, {}), 'a proxy');
  });

  it.each([
    ['a try', 'try { a.x++; } catch {}', 'uses a try statement'],
    ['a field that is not there', 'a.flag = a.z === undefined;', '`z`, which is not a field of A'],
    ['arithmetic on a string', "a.flag = a.mood + 's' === 'runs';", 'computes with a string'],
    ['Math.random', 'Math.random();', 'rather than `ctx.random()`'],
    ['a slow call on each row', 'a.x = Math.cbrt(a.x);', 'which is faster from JavaScript'],
    ['an unlisted event for every row', 'ctx.emit(Hit, { roll: a.x });', 'captures `Hit`'],
  ])('with %s', (_, body, because) => expectScript(fromBody(body), because));

  it('even if its toString lies, since that is not asked', () => {
    const run = Object.assign(fromBody('a.x *= SPEED;', { SPEED: 3 }), { toString: () => '(a) => { a.x = 0; }' });
    expectScript(run, 'captures `SPEED`');
  });
});

describe('Math', () => {
  const body = 'a.x = Math.abs(a.x);';

  it('that is shadowed is not taken for the global one, whose kernel has the same text', () => {
    expect(twins.compare(fromBody(body), 1).backend).toBe('simd');
    expectScript(fromBody(body, { Math: { abs: (x) => x + 1 } }), 'captures `Math`');
  });

  it('that is shadowed by something that uses the global one is noticed', () => {
    const standIn = new Proxy({}, { get: (_, name) => (x) => -Math[name](x) });
    expectScript(fromBody(body, { Math: standIn }), 'captures `Math`');
  });

  it.each(['a.flag && a.n > 3', '(Math.imul(a.n, 0) | a.u8) > 9', '(a.n ^ b.n) % 1000 === 7 || a.f64 === b.x + 1'])(
    'that is shadowed stays right behind the condition %s',
    (condition) => {
      const run = fromBody(`if (${condition}) ${body}`, { Math: { abs: () => 42, imul: () => 99 } });
      for (let seed = 0; seed < 5; seed++) expect(twins.compare(run, seed).difference).toBeUndefined();
    },
  );

  it('with a replaced function is called as it is', () => {
    vi.spyOn(Math, 'cos').mockImplementation(() => 2);
    expectScript(fromBody('a.x = Math.cos(a.x);'), '`Math.cos`, which has been replaced');
  });

  it('is left as it was found', () => {
    const before = Object.getOwnPropertyDescriptor(globalThis, 'Math');
    for (const scope of [{}, { Math: { abs: () => 0 } }]) twins.compare(fromBody(body, scope), 1);
    expect(Object.getOwnPropertyDescriptor(globalThis, 'Math')).toStrictEqual(before);
  });
});

describe('size', () => {
  it.each([
    ['a long text', 'a.n++;'.repeat(6000), 'is too long: over 32768 characters'],
    ['a long chain', 'a.x=a.x*3+1;'.repeat(2000), 'is too long'],
    ['deep expressions', `a.x = ${'-('.repeat(400)}a.x${')'.repeat(400)};`, 'nested too deeply'],
    ['deep statements', `${'if (a.flag) {'.repeat(300)}a.n++;${'}'.repeat(300)}`, 'nested too deeply'],
    ['a long sum', `a.x = ${'a.y+'.repeat(3000)}1;`, 'nested too deeply'],
  ])('refuses %s', (_, body, because) => expectScript(fromBody(body), because));

  it.each(['for (;;) {}', 'while (true) b.x++;'])('gives up on `%s`', (loop) => {
    expect(reasonFor(system('Endless', [Body], fromText(`(b) => { ${loop} }`)))).toContain('never returns');
  });
});

describe('explain()', () => {
  it('gives the line and column in the function', () => {
    const run = fromText('(body) => {\n  body.x += 1;\n  body.x *= SPEED;\n}');
    expect(reasonFor(system('Move', [Body], run))).toContain('the function captures `SPEED` (at 3:13)');
  });

  const Odd = component('Odd', { big: i64, name: string(8), mesh: object() });
  const Score = singleton('Score', { total: f32 });
  const Parent = relation('Parent');

  it.each([
    ['uses the i64 field `Odd.big`', [Odd], '(odd) => { odd.big++; }'],
    ['uses the string field `Odd.name`', [Odd], "(odd) => { odd.name = ''; }"],
    ['uses the object field `Odd.mesh`', [Odd], '(odd) => { odd.mesh = null; }'],
    ['writes `Body.x` through read()', [read(Body)], '(body) => { body.x = 1; }'],
    ['it may write a relation', [Parent], '(parent) => { parent.target = -1; }'],
    ['it has no entities', [Score], '(score) => { score.total++; }'],
    ['uses `this`', [Body], 'function (body) { body.x = this.x; }'],
    ['assigns the constant `v`', [Body], '(body) => { const v = 1; v = 2; }'],
    ['uses `v` before its declaration', [Body], '(body) => { body.x = v; let v = 2; }'],
    [
      'captures `Hit`',
      [Body, lookup(Body)],
      '(body, all, ctx) => { if (body.x++ > 9) ctx.emit(Hit, { roll: all.get(0).x }); }',
    ],
  ])('says: %s', (because, terms, text) => {
    expect(reasonFor(system('Subject', terms, fromText(text)))).toContain(because);
  });

  const obstaclesOf = (subject, options = { compiler: simd }) => {
    const registry = new Registry(options);
    registry.addSystem(subject);
    return registry.explain()[0].obstacles.map(({ reason, cure }) => `${reason}. ${cure}`);
  };

  it("lists the function's own obstacles after a relation that it may write", () => {
    const run = fromText('(parent, body) => { body.x = Math.random() + parent.target; }');
    expect(obstaclesOf(system('Subject', [Parent, Body], run))).toEqual([
      expect.stringContaining('read(Parent)'),
      expect.stringContaining('ctx.random()'),
    ]);
  });

  it('does not advise a compiler for a system that runs once', () => {
    const Once = system('Once', [Score], () => {});
    expect(obstaclesOf(Once, {})).toEqual([expect.stringContaining('Nothing needs to change')]);
  });

  it('advises dropping bind() for a bound function, and not for a native one', () => {
    const curesOf = (fn) => obstaclesOf(system('Subject', [Body], (body) => (body.x = fn()), { uses: () => [fn] }));
    expect(curesOf((() => 1).bind(null))).toEqual([expect.stringContaining('in place of bind()')]);
    expect(curesOf(Date.now)).toEqual([expect.stringMatching(/cannot be read\. Move that part/)]);
  });

  it('says that a chunk system runs as written', () => {
    expect(reasonFor(chunkSystem('Blur', [Body], () => {}))).toContain('a chunk system runs as written');
  });
});
