import { given, numbers } from './arithmetic.js';
import type { Author, Feature, List, Scope } from './author.js';
import { vectorClass } from './classes.js';
import { body } from './helpers.js';
import { local } from './statements.js';

const EXACT_ARRAYS = ['Float64', 'Int8', 'Uint8', 'Int16', 'Uint16', 'Int32', 'Uint32'];

export const typedArray = (g: Author): string =>
  `${g.singles && g.dice.chance(0.4) ? 'Float32' : g.dice.pick(EXACT_ARRAYS)}Array`;

export const asVector = (name: string): Partial<Scope> => ({
  vectors: [name],
  variables: [`${name}.x`, `${name}.y`],
  numbers: [`${name}.length`],
});

const point = (g: Author): string =>
  g.dice.pick([g.dice.pick(g.scope.vectors), g.singles && g.reference()]) || `{ x: ${g.number(0)}, y: ${g.number(0)} }`;

function newVector(g: Author): string | false {
  const { name, size } = vectorClass(g);
  return (
    g.afford(size) &&
    g.dice.weighted([
      [4, () => `new ${name}(${numbers(g, g.dice.below(3), 1)})`],
      [1, () => `${name}.of(${g.number(1)})`],
      [1, () => `new ${name}().copy(${point(g)})`],
    ])
  );
}

function vector(g: Author): string | false {
  const known = g.dice.pick(g.scope.vectors);
  if (!known || g.dice.chance(0.3)) return !g.isFull && newVector(g);
  return (
    g.afford(10) &&
    g.dice.weighted([
      [2, () => known],
      [1, () => `${known}.clone()`],
      [2, () => `${known}.scale(${numbers(g, g.dice.below(2), 1)})`],
      [2, () => `${known}.${g.dice.pick(['add', 'copy'])}(${point(g)})`],
      [
        2,
        () =>
          given(
            newVector(g) || undefined,
            (it) => `(${g.condition(0)} ? ${known} : ${g.dice.pick([it, ...g.scope.vectors])})`,
          ),
      ],
    ])
  );
}

function withVector(g: Author, write: (it: string) => string): string | false {
  return !g.isFull && g.afford(vectorClass(g).size) && given(vector(g) || undefined, write);
}

function literal(g: Author): string {
  const { dice } = g;
  const fields = `p: ${g.number(1)}, q: { r: ${g.number(1)} }`;
  const withMethod = dice.chance(0.4);
  const method = withMethod && g.inFunction({ variables: ['this.p', 'this.q.r', 'k'] }, () => body(g));
  const accessors = 'get twice() { return this.p * 2; }, set twice(to) { this.p = to / 2; }';
  const value = method
    ? `{ ${fields}, ${accessors}, step(k) ${method.text} }`
    : dice.pick([
        `{ ${fields} }`,
        `{ ...{ p: 1, late: ${g.number(0)} }, ${fields} }`,
        `${g.condition(0)} ? { ${fields} } : { q: { r: 1 }, p: ${g.number(0)}, late: 2 }`,
      ]);
  return local(g, 'o', value, (o) => ({
    variables: [`${o}.p`, `${o}.q.r`, method ? `${o}.twice` : `${o}.late`],
    numbers: [`(${o}.late ?? 7)`],
    functions: method ? [{ size: method.size, call: (_, d) => `${o}.step(${g.number(d)})` }] : [],
  }));
}

function nullable(g: Author, depth: number): string {
  const o = g.draft.fresh('hit');
  const value = `${g.condition(1)} ? { at: ${g.number(1)} } : ${g.dice.pick(['null', 'undefined'])}`;
  const block = g.block(depth - 1, { variables: [`${o}.at`, `${o}.at`] });
  g.declare({ numbers: [`(${o}?.at ?? 3)`] });
  return `const ${o} = ${value};\nif (${o}) ${block}`;
}

function newList(g: Author): string {
  const length = 1 + g.dice.below(4);
  const plain = g.dice.chance(0.5);
  const elements = `[${numbers(g, length, 1)}]`;
  const value = plain
    ? g.dice.pick([elements, elements, `new Array(${length}).fill(${g.number(0)})`, `[...${elements}]`])
    : `new ${typedArray(g)}(${g.dice.pick([length, elements])})`;
  return local(g, 'list', value, (name) => ({ lists: [{ name, length, writable: true, plain }] }));
}

function listMethod(g: Author, { name, length }: List): string | false {
  const e = g.draft.fresh('e');
  const inside = (write: () => string): string => g.repeated(length, () => g.within({ numbers: [e, e] }, write));
  return (
    length <= 6 &&
    g.dice.weighted([
      [2, () => `${name}.reduce((sum${e}, ${e}) => sum${e} + ${inside(() => g.number(1))}, 0)`],
      [1, () => `(+${name}.${g.dice.pick(['some', 'every'])}((${e}) => ${inside(() => g.condition(0))}))`],
      [1, () => `${name}.${g.dice.pick(['find', 'findIndex'])}((${e}) => ${inside(() => g.condition(0))})`],
      [1, () => `(+${name}.${g.dice.pick(['includes', 'indexOf'])}(${g.number(0)}))`],
      [1, () => `[...${name}].map((${e}) => ${inside(() => g.number(1))})[0]`],
      [1, () => `Math.max(...${name})`],
      [1, () => `${name}.at(-1)`],
    ])
  );
}

const writableList = (g: Author): List | undefined => g.dice.pick(g.scope.lists.filter(({ writable }) => writable));

/** Objects and arrays that a function makes, and the use of those in scope. */
export const objects: Feature = {
  place: [
    [
      4,
      (g) => given(writableList(g), ({ name, length, plain }) => `${name}[${g.dice.below(length + (plain ? 0 : 1))}]`),
    ],
  ],
  leaf: [
    [3, (g) => given(g.dice.pick(g.scope.lists), ({ name, length }) => `${name}[${g.dice.below(length)}]`)],
    [0.3, (g) => given(g.dice.pick(g.scope.lists), ({ name }) => `${name}.length`)],
  ],
  number: [
    [1, (g) => withVector(g, (it) => `${it}.dot(${point(g)})`)],
    [1, (g) => withVector(g, (it) => `${it}.${g.dice.pick(['length', 'mixed', 'x'])}`)],
    [1, (g) => withVector(g, (it) => `${it}.mix(${g.number(1)})`)],
    [2, (g) => given(g.dice.pick(g.scope.lists), (list) => listMethod(g, list))],
    [2, (g, d) => given(g.dice.pick(g.scope.functions), ({ size, call }) => g.afford(size) && call(g, d - 1))],
  ],
  condition: [
    [0.5, (g) => given(g.dice.pick(g.scope.vectors), (it) => `(${it} === ${g.dice.pick(g.scope.vectors)})`)],
    [0.3, (g) => given(g.dice.pick(g.scope.vectors), (it) => `(${it} instanceof ${vectorClass(g).name})`)],
    [0.5, (g, d) => `${g.dice.pick(['Number.isFinite', 'Number.isInteger', 'Number.isNaN', 'isNaN'])}(${g.number(d)})`],
    [0.2, (g, d) => `(typeof ${g.number(d)} === 'number')`],
  ],
  statement: [
    [2, (g) => given(vector(g) || undefined, (it) => local(g, 'u', it, asVector))],
    [1, (g) => g.scope.vectors.length > 0 && withVector(g, (it) => `${it}.length = ${g.number(1)};`)],
    [1.5, (g) => !g.isFull && literal(g)],
    [0.5, (g, d) => d > 0 && nullable(g, d)],
    [2, newList],
    [
      0.5,
      (g) =>
        given(
          writableList(g),
          ({ name, length }) => length <= 6 && `${name}.fill(${g.number(1)}, ${g.dice.below(3) - 1});`,
        ),
    ],
  ],
};
