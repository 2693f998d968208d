import { given, numbers } from './arithmetic.js';
import type { Author, Callable, Feature, Scope } from './author.js';
import { local } from './statements.js';

interface Parameter {
  readonly pattern: string;
  readonly declares: Partial<Scope>;
  /** Writes an argument, if the caller has one to give. */
  readonly argument: Callable['call'];
}

function parameter(g: Author, earlier: string | undefined, isLocal: boolean): Parameter {
  const { dice } = g;
  const [p, q] = [g.draft.fresh('p'), g.draft.fresh('p')];
  const fallback = earlier && dice.chance(0.5) ? `${earlier} + 1` : g.constant();
  const [first, second] = g.singles ? ['x', 'y'] : ['n', 'f64'];
  const as = (pattern: string, declares: Partial<Scope>, argument: Parameter['argument']) => () => ({
    pattern,
    declares,
    argument,
  });
  const sometimes = (d: number): string =>
    dice.pick(['undefined', g.number(d), `(${g.condition(0)} ? ${g.number(d)} : undefined)`]);
  return dice.weighted([
    [5, as(p, { variables: [p] }, (_, d) => g.number(d))],
    [2, as(`${p} = ${fallback}`, { variables: [p] }, (_, d) => sometimes(d))],
    [1, as(p, { flags: [p] }, (_, d) => g.condition(d))],
    [
      1,
      as(
        `{ ${first}: ${p}, ${second}: ${q} = ${fallback} }`,
        { variables: [p, q] },
        (_, d) => (dice.chance(0.5) && g.reference()) || `{ ${second}: ${sometimes(d)}, ${first}: ${g.number(d)} }`,
      ),
    ],
    [
      1,
      as(`[${p}, , ${q} = ${fallback}] = [1]`, { variables: [p, q] }, (_, d) =>
        dice.pick([
          'undefined',
          `[${numbers(g, 1 + dice.below(3), d)}]`,
          given(g.reference(), (it) => `${it}.ints`) || '[0]',
        ]),
      ),
    ],
    [2, as(p, { writable: [p] }, () => dice.pick(g.scope.writable))],
    [2, as(p, { readable: [p] }, () => g.reference())],
    [isLocal ? 0 : 0.5, as(`{ dt: ${p} }`, { numbers: [p] }, () => g.has('ctx') && 'ctx')],
    [
      0.5,
      as(p, { functions: [{ size: 8, call: (_, d) => `${p}(${g.number(d)})` }] }, () =>
        dice.pick(['Math.abs', `(${q}) => ${q} * ${g.dice.pick(g.scope.variables) ?? 3}`]),
      ),
    ],
  ]);
}

/** The body of a function that returns a number, early or at its end. */
export function body(g: Author): string {
  const statements = g.within({ jumps: ['return #', 'return #', 'return'] }, () => {
    const first = g.dice.chance(0.5) ? g.statements(1) : '';
    return `${first}\nreturn ${g.number(2)};`;
  });
  return `{\n${statements}\n}`;
}

/** A list of parameters, with a way to write functions that have it and calls of them. */
function signature(g: Author, isLocal: boolean) {
  const parameters: Parameter[] = [];
  for (let n = g.dice.below(3); n >= 0; n--)
    parameters.push(parameter(g, parameters.at(-1)?.declares.variables?.[0], isLocal));
  if (!isLocal && g.has('ctx') && g.dice.chance(0.3))
    parameters.push({ pattern: 'ctx', declares: { given: ['ctx'] }, argument: () => g.has('ctx') && 'ctx' });
  const rest = g.dice.chance(0.1) ? g.draft.fresh('rest') : undefined;
  const patterns = [...parameters.map(({ pattern }) => pattern), ...(rest ? [`...${rest}`] : [])].join(', ');
  const write = (more: Partial<Scope> = {}) =>
    g.inFunction(
      more,
      () => {
        for (const { declares } of parameters) g.declare(declares);
        if (rest) g.declare({ numbers: [`${rest}.length`, `${rest}[0]`] });
        if (g.dice.chance(0.3)) return `(${patterns}) => ${g.number(2)}`;
        return g.dice.chance(0.5) ? `(${patterns}) => ${body(g)}` : `function (${patterns}) ${body(g)}`;
      },
      isLocal,
    );
  const callOf =
    (callee: () => string): Callable['call'] =>
    (_, depth) => {
      const given = parameters.map(({ argument }) => argument(g, depth));
      if (given.some((argument) => !argument)) return undefined;
      const list = [...given, ...(g.dice.chance(0.2) ? [g.number(0)] : [])].join(', ');
      return g.dice.weighted([
        [12, () => `${callee()}(${list})`],
        [1, () => `${callee()}.call(null, ${list})`],
        [1, () => `${callee()}(...[${list}])`],
      ]);
    };
  return { write, callOf };
}

function moduleHelper(g: Author): Callable {
  const { dice, draft } = g;
  const { write, callOf } = signature(g, false);
  const k = draft.fresh('k');
  const isClosure = dice.chance(0.25);
  const versions = Array.from({ length: dice.chance(0.2) ? 2 : 1 }, () => write(isClosure ? { numbers: [k, k] } : {}));
  const makers = versions.map(({ text }) => {
    const made = draft.helper(text, k);
    if (!isClosure) return () => made;
    const factory = draft.variable('make', () => `(${k}) => ${made}`, false);
    return () => `${factory}(${g.constant()})`;
  });
  const make = (): string => dice.pick(makers)();
  const size = Math.max(...versions.map((version) => version.size));
  if (dice.chance(0.15)) {
    const holder = draft.variable('lib', () => `{ run: ${make()} }`);
    draft.changes.push(() => `${holder}.run = ${make()};`);
    return { size, call: callOf(() => `${holder}.run`) };
  }
  const [f, other] = [0, 1].map(() => draft.variable('f', make, dice.chance(0.6)));
  const byRow = dice.chance(0.15);
  const callee = (): string => (byRow ? `(${g.condition(0)} ? ${f} : ${other})` : dice.pick([f, f, other]));
  return { size: byRow ? 2 * size : size, call: callOf(callee) };
}

function localHelper(g: Author): string {
  const { write, callOf } = signature(g, true);
  // A `function` has a `this` of its own.
  const { scope } = g;
  const withoutThis = ([key, items]) => [key, items.filter((item) => !`${item.name ?? item}`.startsWith('this'))];
  g.scope = Object.fromEntries(Object.entries(scope).map(withoutThis));
  const { text, size } = write();
  g.scope = scope;
  return local(g, 'inner', text, (name) => ({ functions: [{ size, call: callOf(() => name) }] }));
}

function call(g: Author, depth: number): string | false | undefined {
  if (g.isFull) return undefined;
  const callee =
    (g.dice.chance(0.7) && g.dice.pick(g.scope.functions)) || g.draft.some('helper', 4, () => moduleHelper(g));
  return g.afford(callee.size) && callee.call(g, Math.min(depth - 1, 1));
}

/** Functions of the module, closures from factories and local functions. */
export const helpers: Feature = {
  number: [[6, call]],
  statement: [
    [2, (g) => given(call(g, 2) || undefined, (it) => `${it};`)],
    [2, (g, d) => d > 0 && localHelper(g)],
  ],
};
