import { MOODS } from '../definitions.js';
import type { Author, Feature } from './author.js';

const ARITHMETIC = ['+', '-', '*', '+', '-', '*', '/', '%'];
const BITWISE = ['&', '|', '^', '<<', '>>', '>>>'];
const COMPARISONS = ['<', '<=', '>', '>=', '===', '!==', '==', '!='];
const UNARY_MATH = ['abs', 'sqrt', 'floor', 'ceil', 'trunc', 'round', 'sign'];
const ENGINE_MATH = ['sin', 'cos', 'tan', 'exp', 'log', 'acos', 'asin', 'atan'];

export function assignment(g: Author, depth: number, place = g.place()): string | undefined {
  const operator = g.dice.pick(['', '', '', '', '', '', ...ARITHMETIC, g.dice.pick([...BITWISE, '&&', '||'])]);
  return place && `${place} ${operator}= ${g.number(depth)}`;
}

/** Calls `write` with a value, if there is one. */
export function given<Value>(value: Value | undefined, write: (value: Value) => string | false | undefined) {
  return value !== undefined && write(value);
}

export function mood(g: Author): string {
  const reference = g.reference();
  return reference && g.dice.chance(0.4) ? `${reference}.mood` : `'${g.dice.pick(MOODS)}'`;
}

/** Several numbers, as arguments or elements. */
export function numbers(g: Author, count: number, depth: number): string {
  return Array.from({ length: count }, () => g.number(depth)).join(', ');
}

/** Numbers, conditions and the fields of references. */
export const arithmetic: Feature = {
  place: [
    [7, (g) => given(g.dice.pick(g.scope.writable), (it) => `${it}.${g.dice.pick(g.fields)}`)],
    [3, (g) => g.dice.pick(g.scope.variables)],
    [
      2,
      (g) =>
        given(g.dice.pick(g.scope.writable), (it) => given(g.dice.pick(g.scope.counters), (i) => `${it}.ints[${i}]`)),
    ],
  ],
  leaf: [
    [8, (g) => given(g.reference(), (it) => `${it}.${g.dice.pick(g.fields)}`)],
    [3, (g) => g.place()],
    [3, (g) => g.dice.pick(g.scope.numbers)],
    [3, (g) => g.constant()],
    [1, (g) => g.has('ctx') && g.dice.pick(['ctx.dt', 'ctx.dt', 'ctx.frame', 'ctx.random()', 'ctx.entity'])],
    [0.3, (g) => (g.has('system') ? g.dice.pick(['Math.PI', 'a.other']) : 'Math.PI')],
    [0.3, (g) => g.has('system') && `(maybe?.${g.dice.pick(g.fields)} ?? ${g.constant()})`],
  ],
  number: [
    [10, (g, d) => `(${g.number(d - 1)} ${g.dice.pick(ARITHMETIC)} ${g.number(d - 1)})`],
    [3, (g, d) => `(${g.number(d - 1)} ${g.dice.pick(BITWISE)} ${g.number(d - 1)})`],
    [1, (g, d) => `(${g.dice.pick(['-', '-', '+', '~'])} ${g.number(d - 1)})`],
    [3, (g, d) => `Math.${g.dice.pick(g.singles ? [...UNARY_MATH, 'fround'] : UNARY_MATH)}(${g.number(d - 1)})`],
    [3, (g, d) => `Math.${g.dice.pick(['min', 'max', 'min', 'max', 'imul'])}(${numbers(g, 2, d - 1)})`],
    [0.3, (g, d) => `Math.${g.dice.pick(['min', 'max'])}(${numbers(g, 3, d - 1)})`],
    [0.5, (g, d) => `Math.${g.dice.pick(ENGINE_MATH)}(${g.number(d - 1)})`],
    [0.3, (g, d) => `Math.${g.dice.pick(['atan2', 'pow'])}(${numbers(g, 2, d - 1)})`],
    [
      0.2,
      (g) => g.has('system') && `Math.${g.dice.pick(['hypot', 'tanh', 'cbrt', 'log2', 'clz32'])}(settings.f64, ctx.dt)`,
    ],
    [0.2, (g, d) => `(${g.number(d - 1)} ** ${g.dice.pick(['2', '0.5', g.number(d - 1)])})`],
    [2, (g, d) => `(${g.condition(d - 1)} ? ${g.number(d - 1)} : ${g.number(d - 1)})`],
    [0.6, (g, d) => `(${g.number(d - 1)} ${g.dice.pick(['&&', '||'])} ${g.number(d - 1)})`],
    [0.4, (g, d) => `(+${g.condition(d - 1)})`],
    [0.6, (g, d) => given(assignment(g, d - 1), (it) => `(${it})`)],
    [0.5, (g) => given(g.place(), (it) => g.dice.pick([`(${it}++)`, `(--${it})`]))],
    [0.2, (g, d) => `(${numbers(g, 2, d - 1)})`],
  ],
  condition: [
    [8, (g, d) => `(${g.number(d)} ${g.dice.pick(COMPARISONS)} ${g.number(d - 1)})`],
    [2, (g) => given(g.reference(), (it) => `${it}.flag`)],
    [3, (g) => g.dice.pick(g.scope.flags)],
    [1, (g) => given(g.reference(), (it) => `(${it}.mood ${g.dice.pick(['===', '!=='])} ${mood(g)})`)],
    [1, (g, d) => `(!${g.dice.pick([g.number(d), mood(g), g.has('system') ? 'maybe' : 'null'])})`],
    [
      3,
      (g, d) =>
        d > 0 && `(${g.condition(d - 1)} ${g.dice.pick(['&&', '||', '&&', '||', '===', '!=='])} ${g.condition(d - 1)})`,
    ],
    [1, (g, d) => d > 0 && `(!${g.condition(d - 1)})`],
    [0.5, (g, d) => d > 0 && `(${g.condition(d - 1)} && ${g.number(d - 1)})`],
  ],
};
