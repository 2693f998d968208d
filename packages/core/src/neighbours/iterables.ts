import { type Cursor, SEEK } from '../access/cursor.js';
import { canGenerate, generate, remember } from '../access/generate.js';
import { INDEX_SPAN } from '../schema/entity.js';
import { INDEX_BLANK, INDEX_COUNT, INDEX_RECORDS, type IndexLayout } from './layout.js';
import type { IndexReader } from './reader.js';
import { RADIUS } from './scanner.js';

/** Makes the value that a system's function receives for `others` or `nearby`. */
type Factory = (reader: IndexReader) => object;

const factories = new Map<string, Factory>();

/** How many results of `within` one entity's call can have at once without making any. */
const KEPT_SEARCHES = 64;

// Each layout has code of its own, and the engine inlines its `next` into the user's loop. Results and their tuples then
// exist only as registers, provided that `next` makes its result in one place. So the last result has a tuple too, of the
// blank record, and a reference that is kept past its loop reads NaN rather than some entity's values. V8 does not inline
// `[Symbol.iterator]`, so iterators and the results of `within` would be garbage if they were not used again.
function generatedFactory({ parts, grid, stride }: IndexLayout): Factory {
  const each = (source: (n: number) => string): string => parts.map((_, n) => source(n)).join('');
  const seek = each((n) => `cursor${n}[SEEK](block, 0, 0);`);
  const cursors = `const { ${each((n) => `cursor${n}, `)} i32 } = this;`;
  const references = each((n) =>
    parts[n].presence ? `, this.u8[block * 4 + ${parts[n].presence}] ? cursor${n} : undefined` : `, cursor${n}`,
  );
  const id = `i32[block + 1] * ${INDEX_SPAN} + i32[block]`;
  const axes = grid?.axes.map(({ name }, n) => [`n${n}`, `point[${JSON.stringify(name)}]`]) ?? [];
  const numbers = [...axes.map(([name]) => name), 'radius'];
  const read = (call: string): string =>
    `if (point === undefined || point === null) reader.refuse("${call}", point, radius);
    const ${axes.map(([name, source]) => `${name} = ${source}`)};
    if (${numbers.map((name) => `typeof ${name} !== "number"`).join(' || ')}) reader.refuse("${call}", point, radius);`;
  const aim = (owner: string): string =>
    `const { scanner } = reader.search;
    ${numbers.map((name, n) => `scanner.numbers[${name === 'radius' ? RADIUS : n}] = ${owner}${name};`).join('')}
    scanner.self = reader.self;`;
  const others = `return (reader) => ({
      get count() { return reader.countOthers(); },
      [Symbol.iterator]() {
        const rounds = begin(reader, reader.word(${INDEX_RECORDS}) >>> 2, reader.word(${INDEX_BLANK}) >>> 2);
        rounds.own = reader.ownRecord();
        return rounds;
      },
    });`;
  const nearby = `class Within {
      constructor(reader) { this.reader = reader; ${numbers.map((name) => `this.${name} = NaN;`).join('')} }
      [Symbol.iterator]() { const { reader } = this; ${aim('this.')} return begin(reader, reader.top, reader.listWithin()); }
    }
    return (reader) => {
      const kept = [];
      return {
        within: (point, radius) => {
          ${read('within')}
          const turn = reader.nextSearch();
          const result = turn < ${KEPT_SEARCHES} ? (kept[turn] ??= new Within(reader)) : new Within(reader);
          ${numbers.map((name) => `result.${name} = ${name};`).join('')}
          return result;
        },
        nearest: (point, radius = Infinity) => {
          ${read('nearest')} ${aim('')}
          const block = reader.search.nearest() >>> 2, { i32 } = reader.views;
          return ${id};
        },
      };
    };`;
  // With a grid, `at` and `to` are places in the reader's list. Without one, they are the records' own, in words.
  const [blockAt, step] = grid ? [(at: string): string => `this.list[${at}] >>> 2`, 1] : [String, stride / 4];
  return generate(
    { SEEK },
    `class Rounds {
      constructor(reader) {
        const cursors = reader.makeCursors();
        ${each((n) => `this.cursor${n} = cursors[${n}];`)}
        this.reader = reader; this.list = reader.list; this.i32 = reader.views.i32; this.u8 = reader.views.u8;
        this.from = this.at = this.to = this.own = 0;
      }
      [Symbol.iterator]() { return this; }
      next() {
        let { at, to } = this;
        if (at > to) return { done: true, value: undefined };
        ${grid ? '' : `if (at === this.own) at += ${step};`}
        this.at = at + ${step};
        const block = ${blockAt('at')};
        ${cursors} ${seek}
        const done = at === to;
        if (done) this.reader.endLoop(this, this.from, to);
        return { done, value: [${id}${references}] };
      }
      return() {
        if (this.at <= this.to) { this.at = this.to; this.next(); }
        return { done: true, value: undefined };
      }
    }
    const begin = (reader, from, to) => {
      const rounds = reader.beginLoop() ?? new Rounds(reader);
      rounds.list = reader.list; rounds.from = rounds.at = from; rounds.to = to;
      return rounds;
    };
    ${grid ? nearby : others}`,
  );
}

function* plainRounds(reader: IndexReader, find?: () => number): Generator<unknown[]> {
  const { i32, u8 } = reader.views;
  const [from, to] = [reader.top, find?.() ?? reader.word(INDEX_COUNT)];
  const { list, layout, self } = reader;
  const blockAt = (at: number): number => (find ? list[at] : reader.word(INDEX_RECORDS) + at * layout.stride) >>> 2;
  const cursors = (reader.beginLoop() as Cursor[] | undefined) ?? reader.makeCursors();
  const seek = (block: number): (Cursor | undefined)[] =>
    cursors.map((cursor, n) => {
      const { presence } = layout.parts[n];
      cursor[SEEK](block, 0, 0);
      return presence === 0 || u8[block * 4 + presence] ? cursor : undefined;
    });
  try {
    for (let at = from; at < to; at++) {
      const block = blockAt(at);
      if (i32[block] !== self) yield [i32[block + 1] * INDEX_SPAN + i32[block], ...seek(block)];
    }
  } finally {
    seek(blockAt(to));
    reader.endLoop(cursors, from, to);
  }
}

const plainFactory: Factory = (reader) => {
  const { layout, search, views } = reader;
  if (!layout.grid) {
    return {
      get count(): number {
        return reader.countOthers();
      },
      [Symbol.iterator]: () => plainRounds(reader),
    };
  }
  const { axes } = layout.grid;
  const aiming = <Result>(call: string, point: unknown, radius: unknown, run: () => Result): (() => Result) => {
    const numbers = axes.map(({ name }) => Object(point)[name]);
    if ([...numbers, radius].some((number) => typeof number !== 'number')) reader.refuse(call, point, radius);
    return () => {
      search.scanner.numbers.set(numbers);
      search.scanner.numbers[RADIUS] = radius as number;
      search.scanner.self = reader.self;
      return run();
    };
  };
  return {
    within: (point: unknown, radius: unknown) => {
      const find = aiming('within', point, radius, () => reader.listWithin());
      return { [Symbol.iterator]: () => plainRounds(reader, find) };
    },
    nearest: (point: unknown, radius: unknown = Infinity) => {
      const block = aiming('nearest', point, radius, () => search.nearest())() >>> 2;
      return views.i32[block + 1] * INDEX_SPAN + views.i32[block];
    },
  };
};

export function iterableOf(reader: IndexReader): object {
  const { layout } = reader;
  return (canGenerate() ? remember(factories, layout.signature, () => generatedFactory(layout)) : plainFactory)(reader);
}
