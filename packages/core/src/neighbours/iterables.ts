import { type Cursor, SEEK } from '../access/cursor.js';
import { canGenerate, generate, remember } from '../access/generate.js';
import { INDEX_MASK, INDEX_SPAN } from '../schema/entity.js';
import { INDEX_COUNT, type IndexLayout } from './layout.js';
import type { IndexReader } from './reader.js';
import { RADIUS } from './scanner.js';

/** Makes the value that a system's function receives for `others` or `nearby`. */
type Factory = (reader: IndexReader) => object;

const factories = new Map<string, Factory>();

function selfOf(reader: IndexReader): number {
  const { entity } = reader.site;
  return entity < 0 ? -1 : entity & INDEX_MASK;
}

// Each layout has code of its own, which the engine inlines into the user's loop. The iterator, its results and their
// tuples then exist only as registers, provided that `next` makes its result in one place. So the last result has a tuple
// too, of the blank record, and a reference that is kept past its loop reads NaN rather than some entity's values.
function generatedFactory({ parts, grid }: IndexLayout): Factory {
  const each = (source: (n: number) => string): string => parts.map((_, n) => source(n)).join('');
  const seek = each((n) => `this.cursor${n}[SEEK](block, 0, 0);`);
  const references = each((n) =>
    parts[n].presence
      ? `, this.u8[block * 4 + ${parts[n].presence}] ? this.cursor${n} : undefined`
      : `, this.cursor${n}`,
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
    scanner.self = selfOf(reader);`;
  const others = `return (reader) => ({
      get count() { return reader.countOthers(selfOf(reader)); },
      [Symbol.iterator]: () => new Rounds(reader, 0, reader.views.i32[reader.header + ${INDEX_COUNT}]),
    });`;
  const nearby = `class Within {
      constructor(reader, ${numbers}) { this.reader = reader; ${numbers.map((name) => `this.${name} = ${name};`).join('')} }
      [Symbol.iterator]() { const { reader } = this; ${aim('this.')} return new Rounds(reader, reader.top, reader.listWithin()); }
    }
    return (reader) => ({
      within: (point, radius) => { ${read('within')} return new Within(reader, ${numbers}); },
      nearest: (point, radius = Infinity) => {
        ${read('nearest')} ${aim('')}
        const block = reader.search.nearest() >>> 2, { i32 } = reader.views;
        return ${id};
      },
    });`;
  return generate(
    { SEEK, selfOf },
    `class Rounds {
      constructor(reader, from, to) {
        const cursors = this.cursors = reader.beginLoop();
        ${each((n) => `this.cursor${n} = cursors[${n}];`)}
        this.reader = reader; this.list = reader.list; this.i32 = reader.views.i32; this.u8 = reader.views.u8;
        this.from = this.at = from; this.to = to; ${grid ? '' : 'this.self = selfOf(reader);'}
      }
      [Symbol.iterator]() { return this; }
      next() {
        const { list, i32, to } = this;
        let { at } = this;
        if (at > to) return { done: true, value: undefined };
        let block = list[at] >>> 2;
        ${grid ? '' : 'if (i32[block] === this.self) block = list[++at] >>> 2;'}
        this.at = at + 1;
        ${seek}
        const done = at === to;
        if (done) this.reader.endLoop(this.cursors, this.from, to);
        return { done, value: [${id}${references}] };
      }
      return() {
        if (this.at <= this.to) {
          const block = this.list[this.to] >>> 2;
          ${seek}
          this.at = this.to + 1;
          this.reader.endLoop(this.cursors, this.from, this.to);
        }
        return { done: true, value: undefined };
      }
    }
    ${grid ? nearby : others}`,
  );
}

function* plainRounds(reader: IndexReader, find: () => number): Generator<unknown[]> {
  const { i32, u8 } = reader.views;
  const [from, to, self] = [reader.top, find(), selfOf(reader)];
  const { list, layout } = reader;
  const cursors = reader.beginLoop();
  const seek = (block: number): (Cursor | undefined)[] =>
    cursors.map((cursor, n) => {
      const { presence } = layout.parts[n];
      cursor[SEEK](block, 0, 0);
      return presence === 0 || u8[block * 4 + presence] ? cursor : undefined;
    });
  try {
    for (let at = from; at < to; at++) {
      const block = list[at] >>> 2;
      if (i32[block] !== self) yield [i32[block + 1] * INDEX_SPAN + i32[block], ...seek(block)];
    }
  } finally {
    seek(list[to] >>> 2);
    reader.endLoop(cursors, from, to);
  }
}

const plainFactory: Factory = (reader) => {
  const { layout, search, views } = reader;
  if (!layout.grid) {
    return {
      get count(): number {
        return reader.countOthers(selfOf(reader));
      },
      [Symbol.iterator]: () => plainRounds(reader, () => views.i32[reader.header + INDEX_COUNT]),
    };
  }
  const { axes } = layout.grid;
  const aiming = <Result>(call: string, point: unknown, radius: unknown, run: () => Result): (() => Result) => {
    const numbers = axes.map(({ name }) => Object(point)[name]);
    if ([...numbers, radius].some((number) => typeof number !== 'number')) reader.refuse(call, point, radius);
    return () => {
      search.scanner.numbers.set(numbers);
      search.scanner.numbers[RADIUS] = radius as number;
      search.scanner.self = selfOf(reader);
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
