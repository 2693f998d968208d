import { expectFunction, SilvaError } from '../../../base/src/index.js';
import type { Reach } from '../access/argument.js';
import { outOfLine } from '../access/generate.js';
import { sourceOf } from '../access/row-loop.js';
import type { Entity } from '../schema/entity.js';
import type { Stores } from '../storage/stores.js';
import { ChangeReader } from './change-reader.js';
import { Query } from './query.js';
import { select } from './selection.js';
import { sameTerms, type Term } from './terms.js';
import { type IteratorMaker, iteratorMaker } from './tuple.js';
import { ViewWalk } from './view-iterator.js';
import { ViewLoop } from './view-loop.js';

const MAX_LOOPS = 32;
const MAX_PLANS = 32;

/** The `reach` of a `parent` argument, as far as a view needs it. */
export interface ViewReach extends Reach {
  /** As `Query.list`, with parents first where the terms call for that. */
  listInOrder(query: Query, since: number): Entity[];
}

/** What all views over the same terms share, so that making one every frame costs next to nothing. */
export class ViewPlan {
  readonly terms: readonly Term[];
  readonly query: Query;
  /** A value at the position of each lookup argument. */
  readonly lookups: readonly unknown[];
  /** Set once the terms have been used for a group. */
  groupKey: string | undefined = undefined;
  /** Set if there is a `parent` term. */
  readonly hierarchy: ViewReach | undefined;
  private readonly sharedReader: ChangeReader;
  private readonly loops: ViewLoop[] = [];
  private lastCallback: unknown = undefined;
  private lastSource = '';
  private iterators: IteratorMaker | undefined = undefined;

  constructor(query: Query, terms: readonly Term[]) {
    const { args } = query.selection;
    const indexed = args.find(({ kind }) => kind === 'others' || kind === 'nearby');
    if (indexed) {
      const cure = indexed.kind === 'nearby' ? 'registry.nearby()' : 'a second view';
      throw new SilvaError('INVALID_ARGUMENT', `${indexed.kind}() is a term for system(). Outside one, use ${cure}.`);
    }
    this.hierarchy = args.find(({ reach }) => reach)?.reach as ViewReach | undefined;
    this.terms = terms;
    this.query = query;
    this.lookups = args.map(({ kind }, n) => (kind === 'lookup' ? query.args[n].lookup : undefined));
    this.sharedReader = new ChangeReader(query);
  }

  readonly iterate: (reader: ChangeReader) => IterableIterator<unknown[]> = outOfLine((reader) => {
    this.query.entities.space.assertOpen();
    this.iterators ??= iteratorMaker(this.query);
    return this.iterators(new ViewWalk(this, reader));
  });

  /** The matches, in the order that a loop visits them. */
  list(since: number): Entity[] {
    return this.hierarchy?.listInOrder(this.query, since) ?? this.query.list(since);
  }

  /** A view with `added` or `changed` remembers its own last run. The others have nothing to remember. */
  reader(): ChangeReader {
    return this.query.stamps.length > 0 ? new ChangeReader(this.query, true) : this.sharedReader;
  }

  /** A callback written inline is a new closure every frame, so loops are found by the callback's text. */
  rowLoop(callback: unknown): ViewLoop {
    if (callback !== this.lastCallback || callback === undefined) {
      this.lastSource = sourceOf(expectFunction(callback, 'each()'));
      this.lastCallback = callback;
    }
    return this.idleLoop(this.lastSource);
  }

  chunkLoop(callback: unknown): ViewLoop {
    expectFunction(callback, 'chunks()');
    checkChunkable(this.query.selection.args);
    return this.idleLoop(undefined);
  }

  private idleLoop(source: string | undefined): ViewLoop {
    const { loops } = this;
    for (let n = 0; n < loops.length; n++) if (loops[n].source === source && !loops[n].running) return loops[n];
    if (loops.length === MAX_LOOPS) loops.shift();
    loops.push(new ViewLoop(this.query, this.lookups, source));
    return loops[loops.length - 1];
  }
}

export function checkChunkable(args: Query['selection']['args']): void {
  for (let n = 0; n < args.length; n++) {
    const { name, onTargetDestroyed } = args[n].definition;
    if (args[n].reach) {
      throw new SilvaError(
        'INVALID_ARGUMENT',
        `${args[n].kind}() depends on the entity being visited, so chunks cannot have it. Use system() or each().`,
      );
    }
    if (!args[n].writable || !onTargetDestroyed) continue;
    throw new SilvaError(
      'READ_ONLY',
      `Chunks cannot write the relation ${name}, because its index would not follow. Use read(${name}), or each().`,
    );
  }
}

/** Finds the plan for a list of terms. */
export class ViewPlans {
  private readonly stores: Stores;
  private readonly byHash = new Map<number, ViewPlan[]>();

  constructor(stores: Stores) {
    this.stores = stores;
  }

  get(terms: readonly Term[]): ViewPlan {
    const hash = hashOf(terms);
    const plans = this.byHash.get(hash) ?? [];
    for (let n = 0; n < plans.length; n++) if (sameTerms(plans[n].terms, terms)) return plans[n];
    const plan = new ViewPlan(new Query(this.stores, select(terms)), terms);
    // Definitions that are evaluated again and again would otherwise pile up here.
    this.byHash.set(hash, [plan, ...plans.slice(0, MAX_PLANS)]);
    return plan;
  }
}

/** A small integer from the ids in a term or a list of them. Bad input gives 0, and `select` then refuses it. */
function hashOf(value: unknown): number {
  if (!Array.isArray(value)) {
    const { id, of } = (value ?? {}) as { id?: number; of?: unknown };
    return of === undefined ? (id ?? 0) & 0xfffffff : hashOf(of);
  }
  let hash = 0;
  for (let n = 0; n < value.length; n++) hash = (Math.imul(hash, 31) + hashOf(value[n])) & 0xfffffff;
  return hash;
}
