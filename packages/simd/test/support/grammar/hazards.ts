import { given } from './arithmetic.js';
import type { Author, Feature } from './author.js';
import { outerList } from './outer.js';

/** Declares something once. `text` gets its name, which stands for it in `uses` too. */
function once(g: Author, kind: string, text: (name: string) => string): string {
  return g.draft.some(kind, 1, () => {
    const name = g.draft.fresh(kind);
    g.draft.add(name, text(name));
    return name;
  });
}

function state(g: Author): string {
  const names = g.draft.some('state', 1, () => {
    const [first, second] = [0, 1].map(() => g.draft.variable('state', () => `{ p: ${g.constant()}, q: 1 }`));
    g.draft.changes.push(
      () => `${first} = ${g.dice.pick([second, `Object.create(${second})`, `new Proxy({ ...${second} }, {})`])};`,
      () => `${first} = { q: 0, get p() { return this.q++; }, set p(to) { this.q = to; } };`,
      () => g.dice.pick([`Object.preventExtensions(${first});`, `delete ${second}.p;`]),
      () =>
        `Object.defineProperty(${second}, 'q', { get() { return this.p; }, set(to) { this.p = to; }, configurable: true });`,
    );
    return [first, second];
  });
  return `${g.dice.pick(names)}.${g.dice.pick(['p', 'q'])}`;
}

function bytes(g: Author): string {
  const names = g.draft.some('bytes', 1, () => {
    const [first, second] = [0, 1].map(() =>
      g.draft.variable('bytes', () => g.dice.pick(['new Int32Array(2)', 'new Int16Array(4)'])),
    );
    g.draft.changes.push(
      () => `${first} = ${g.dice.pick([`new Uint8Array(${second}.buffer)`, `${second}.subarray(1)`])};`,
    );
    return [first, second];
  });
  return `${g.dice.pick(names)}[${g.dice.pick(['0', '1', `${g.number(0)} & 1`])}]`;
}

/** A table that is not only elements, or whose objects are not only data. */
function oddTable(g: Author): string {
  const name = g.draft.some('shelf', 1, () => {
    const made = g.draft.variable('shelf', () => `[{ p: ${g.constant()} }, { p: 2 }, { p: 3 }]`);
    const entry = (): string =>
      g.dice.pick(['{ q: 0, get p() { return this.q++; } }', state(g).slice(0, -2), 'Object.create({ p: 9 })']);
    g.draft.changes.push(
      () => `${made}[${g.dice.below(5)}] = ${entry()};`,
      () => g.dice.pick([`delete ${made}[1];`, `${made}.length = 0;`]),
    );
    return made;
  });
  return `${name}[${g.number(0)} % 4]?.p`;
}

const counter = (g: Author): string => g.draft.some('count', 1, () => g.draft.variable('count', () => g.constant()));
const queue = (g: Author): string => g.draft.some('queue', 1, () => g.draft.variable('queue', () => '[1]'));
const odd = (g: Author): string =>
  g.draft.some('odd', 1, () =>
    g.draft.variable('odd', () =>
      g.dice.pick(['2', '2', "'3'", '[4]', '{ n: 0, valueOf() { return this.n++; } }', '5n']),
    ),
  );

/** Whatever may carry state from one entity to the next, or may have to stay in JavaScript for another reason. */
export const hazards: Feature = {
  place: [
    [3, state],
    [0.3, counter],
    [1, bytes],
    [
      0.5,
      (g) => `${g.draft.some('tally', 1, () => g.draft.variable('tally', () => outerList(g, 4)))}[${g.number(0)} & 3]`,
    ],
  ],
  leaf: [
    [2, state],
    [0.5, bytes],
    [0.3, counter],
    [0.3, odd],
    [0.7, (g) => !g.isFull && oddTable(g)],
    [0.3, (g) => `${queue(g)}${g.dice.pick(['.length', '[1]', '.pop()', '.at(-1)'])}`],
    [0.2, (g) => `${once(g, 'next', (it) => `const ${it} = ((n) => helper(() => n++, () => [n]))(0);`)}()`],
    [0.2, (g) => `${once(g, 'ticker', (it) => `const ${it} = { n: 0, get now() { return ++this.n; } };`)}.now`],
    [
      0.2,
      (g) =>
        `${once(g, 'secret', (it) => `const ${it} = new (class { #n = 0; next() { return this.#n++; } })();`)}.next()`,
    ],
    [
      0.2,
      (g) =>
        `${once(g, 'fib', (it) => `const ${it} = helper((n) => (n < 2 ? n : ${it}(n - 1) + ${it}(n - 2)), () => [${it}]);`)}(${g.number(0)} & 3)`,
    ],
    [0.2, (g) => `${once(g, 'seen', (it) => `const ${it} = new Set();`)}.add(${g.number(0)}).size`],
  ],
  statement: [
    [2, (g) => `if (${g.condition(1)}) ${state(g)} = ${g.number(1)};`],
    [
      0.5,
      (g) =>
        `if (${g.condition(1)}) ${queue(g)}${g.dice.pick([`.push(${g.number(0)})`, `[1] = ${g.number(0)}`, '.length = 0'])};`,
    ],
    [0.3, (g) => `${once(g, 'kept', (it) => `const ${it} = {};`)}.it = { at: ${g.number(1)} };`],
    [0.3, (g) => `if (${g.condition(1)} && ${g.condition(1)}) throw new RangeError('no');`],
    [0.3, (g, d) => d > 0 && `try ${g.block(d - 1)} catch { ${given(g.place(), (it) => `${it} = 1;`) || ''} }`],
  ],
};
