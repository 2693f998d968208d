import { given } from './arithmetic.js';
import type { Author, Feature } from './author.js';
import { arrayField, index, tameIndex } from './indices.js';

/** An id that is an entity's, though that entity may be dead. */
export function someId(g: Author): string {
  return g.dice.weighted([
    [5, () => `${g.reference()}.other`],
    [2, () => 'ctx.entity'],
    [1, () => `${g.dice.pick(['bag', 'settings'])}.links[${tameIndex(g, 3, 0)}]`],
  ]);
}

/** An id, or any other number. */
export function wildId(g: Author): string {
  return g.dice.weighted([
    [10, () => someId(g)],
    [1, () => g.number(1)],
    [1, () => `${someId(g)} + ${g.dice.pick(['1', '-1', '0.5', '2 ** 24', '2 ** 32', '2 ** 56', g.number(0)])}`],
    [0.5, () => `(${g.condition(0)} ? ${someId(g)} : ${g.constant()})`],
    [0.3, () => `settings.links[${index(g, 3, 0)}]`],
  ]);
}

/** Rules for the lookups with those names, whose components have the fields of `A`. */
function lookupsOf(names: readonly string[]): Feature {
  const inSystem =
    (write: (g: Author, lookup: string, depth: number) => string | false) => (g: Author, depth: number) =>
      g.has('system') && write(g, g.dice.pick(names), depth);
  const field = (g: Author): string => g.dice.pick(g.fields);
  const guarded = (g: Author, lookup: string, depth: number): string => {
    const [id, found, value] = [g.draft.fresh('id'), g.draft.fresh('found'), wildId(g)];
    const body = g.block(depth - 1, { readable: [found, found, found] });
    if (g.dice.chance(0.5)) return `const ${found} = ${lookup}.tryGet(${value});\nif (${found}) ${body}`;
    return `const ${id} = ${value};\nif (${lookup}.has(${id})) {\nconst ${found} = ${lookup}.get(${id});\n${body}\n}`;
  };
  return {
    number: [
      [3, inSystem((g, it) => `(${it}.tryGet(${wildId(g)})?.${field(g)} ?? ${g.number(0)})`)],
      [0.5, inSystem((g, it) => `${it}.get(${someId(g)}).${field(g)}`)],
      [0.1, inSystem((g, it) => `${it}.${g.dice.pick(['get', 'tryGet'])}(${wildId(g)}).${field(g)}`)],
      [0.5, inSystem((g, it) => `${it}.tryGet(${it}.tryGet(${someId(g)})?.other ?? -1)?.${field(g)}`)],
    ],
    condition: [[3, inSystem((g, it) => `${it}.has(${wildId(g)})`)]],
    statement: [[4, inSystem((g, it, d) => d > 0 && guarded(g, it, d))]],
  };
}

/** Lookups of components that no system writes. */
export const lookups: Feature = lookupsOf(['fixeds', 'extras']);

const written = lookupsOf(['others', 'others', 'maybes']);

/** Lookups through which one row can see what an earlier one wrote. */
export const writtenLookups: Feature = {
  ...written,
  number: [
    ...written.number,
    [
      1,
      (g) =>
        g.has('system') &&
        given(
          arrayField(g, `bags.tryGet(${wildId(g)})?`, false, true),
          ({ name, length }) => `${name}[${index(g, length, 0)}]`,
        ),
    ],
  ],
};
