import type { Function as FunctionNode } from 'acorn';
import { parseExpressionAt } from 'acorn';

// The built-in functions that can be said in the language that the tracer reads. They are text, so that no bundler
// rewrites them. One that skips holes gives up on an element that is undefined, by reading a member of a regular expression.

// The repeated test tells the tracer that the index is in range.
const ROUND = '{ if (!(i < n)) break; const v = this[i];';
const LOOP = `for (let i = 0, n = this.length; i < n; i++) ${ROUND}`;
const EACH = `${LOOP} if (v === undefined) /hole/.test;`;
const VISIT = 'f.call(self, v, i, this)';
const CLAMP = `const n = this.length, clamp = (i) => (i < 0 ? Math.max(n + (i | 0), 0) : Math.min(i | 0, n)),
  start = from === undefined ? 0 : clamp(from), end = to === undefined ? n : clamp(to);`;

const LIST_METHODS: Readonly<Record<string, string>> = {
  forEach: `(f, self) { ${EACH} ${VISIT}; } }`,
  some: `(f, self) { ${EACH} if (${VISIT}) return true; } return false; }`,
  every: `(f, self) { ${EACH} if (!${VISIT}) return false; } return true; }`,
  find: `(f, self) { ${LOOP} if (${VISIT}) return v; } }`,
  findIndex: `(f, self) { ${LOOP} if (${VISIT}) return i; } return -1; }`,
  reduce: `(f, sum) {
    const given = arguments.length > 1;
    if (!given) { if (this.length === 0) throw 0; sum = this[0]; }
    for (let i = given ? 0 : 1, n = this.length; i < n; i++) ${ROUND}
      if (v === undefined) /hole/.test;
      sum = f(sum, v, i, this);
    }
    return sum;
  }`,
  includes: `(x, from) { if (from !== undefined) /from/.test;
    ${LOOP} if (v === x || (v !== v && x !== x)) return true; } return false; }`,
  indexOf: `(x, from) { if (from !== undefined) /from/.test; ${EACH} if (v === x) return i; } return -1; }`,
  at: '(i) { i = Math.trunc(i) || 0; return this[i < 0 ? this.length + i : i]; }',
  fill: `(x, from, to) { ${CLAMP} for (let i = start; i < end; i++) this[i] = x; return this; }`,
};

export const STAND_INS: Readonly<Record<'Array' | 'TypedArray' | 'Number' | 'global', Record<string, string>>> = {
  Array: {
    ...LIST_METHODS,
    map: `(f, self) { const all = []; ${EACH} all[i] = ${VISIT}; } return all; }`,
    slice: `(from, to) { ${CLAMP} const all = []; for (let i = start; i < end; i++) all[i - start] = this[i]; return all; }`,
    push: '(...all) { for (let i = 0; i < all.length; i++) this[this.length] = all[i]; return this.length; }',
  },
  TypedArray: {
    ...LIST_METHODS,
    set: `(from, at = 0) { const all = [...from]; at = Math.trunc(at) || 0;
      if (at < 0 || at + all.length > this.length) throw 0;
      for (let i = 0; i < all.length; i++) this[at + i] = all[i]; }`,
  },
  Number: {
    isNaN: '(x) { return x !== x; }',
    isFinite: '(x) { return typeof x === "number" && x - x === 0; }',
    isInteger: '(x) { return typeof x === "number" && x - Math.floor(x) === 0; }',
    isSafeInteger: '(x) { return typeof x === "number" && x === Math.floor(x) && Math.abs(x) < 2 ** 53; }',
  },
  global: {
    isNaN: '(x) { x = +x; return x !== x; }',
    isFinite: '(x) { return x - x === 0; }',
    Number: '(x) { return arguments.length === 0 ? 0 : +x; }',
    Boolean: '(x) { return !!x; }',
  },
};

const trees = new Map<string, FunctionNode>();

export function treeOf(standIn: string): FunctionNode {
  const tree =
    trees.get(standIn) ?? (parseExpressionAt(`function ${standIn}`, 0, { ecmaVersion: 2022 }) as FunctionNode);
  trees.set(standIn, tree);
  return tree;
}
