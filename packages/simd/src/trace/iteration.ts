import { INDEX_BLANK, INDEX_RECORDS } from '../../../core/src/internal.js';
import { LIST_ENTRY, type Node } from '../ir/node.js';
import type { Slot } from './flow.js';
import { load } from './indices.js';
import { newArray } from './locals.js';
import { entityOfRecord, headerWord, layoutOf, selfIndex } from './neighbours.js';
import { search } from './searches.js';
import type { Tracer } from './tracer.js';
import { type Definite, merge, numberValue, toNumber, UNDEFINED, type Value } from './values.js';

/** How `for…of` goes through something. */
export interface Iteration {
  /** Whether there is another round. */
  test(): Node;
  /** Runs the loop's body, for the rows that have an element in this round. */
  visit(body: (element: () => Value) => void): void;
  update(): void;
}

export type Indexed = Extract<Definite, { kind: 'others' | 'within' }>;

function tupleOf(tracer: Tracer, argument: number, record: Node): Value {
  const { graph, row } = tracer;
  const references = layoutOf(tracer, argument).parts.map(({ presence }, n): Value => {
    const found: Value = { kind: 'found', argument: row.firstParts[argument] + n, block: record, row: graph.never };
    return presence === 0
      ? found
      : merge(graph, graph.truthy(load(graph, graph.apply('add', record, presence), 'u8')), found, UNDEFINED);
  });
  return newArray(tracer, [numberValue(entityOfRecord(tracer, record)), ...references]);
}

/**
 * With `others`, all lanes go through the records together, and each sits out its own. With `within`, each lane goes
 * through a list of its own, and stays on the blank record at its end while other lanes go on.
 */
export function iterateIndex(tracer: Tracer, iterable: Indexed): Iteration {
  const { graph, flow, mocked, rounds } = tracer;
  const { argument } = iterable;
  const isListed = iterable.kind === 'within';
  const [first, end] = isListed
    ? search(tracer, iterable, 'all')
    : [INDEX_RECORDS, INDEX_BLANK].map((slot) => headerWord(tracer, argument, slot));
  const cursor: Slot = {};
  const place = (): Node => toNumber(graph, flow.get(cursor) as Value);
  flow.set(cursor, numberValue(first));
  return {
    test() {
      const isOver = graph.apply('eq', place(), end);
      mocked.add(place() === first ? graph.not(isOver) : isOver);
      return graph.not(isOver);
    },
    visit(body) {
      const record = isListed
        ? graph.make('load', [place()], { name: 'u32', value: LIST_ENTRY })
        : graph.apply('ushr', place(), 0);
      const isOther = isListed
        ? graph.always
        : graph.not(graph.apply('eq', load(graph, record, 'i32'), selfIndex(tracer)));
      mocked.add(isOther);
      if (!isListed) flow.sequence.push({ kind: 'seldom', when: graph.not(isOther) });
      rounds.push({ record, isListed });
      try {
        flow.when(isOther, () => body(() => tupleOf(tracer, argument, record)));
      } finally {
        rounds.pop();
      }
    },
    update() {
      const step = isListed
        ? graph.apply('select', graph.apply('eq', place(), end), 0, 4)
        : layoutOf(tracer, argument).stride;
      flow.set(cursor, numberValue(graph.apply('or', graph.apply('add', place(), step), 0)));
    },
  };
}
