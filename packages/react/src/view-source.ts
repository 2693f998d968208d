import { type Entity, SilvaError } from '../../core/src/index.js';
import { INDEX_SPAN, Members, type Query } from '../../core/src/internal.js';
import type { Source } from './subscriptions.js';

const sources = new WeakMap<Query, ViewSource>();

/** The entities that match a query, in the order of their indices. All hooks with the same terms share one. */
export class ViewSource implements Source<readonly Entity[]> {
  value: readonly Entity[] = [];
  private readonly members: Members;

  private constructor(query: Query) {
    this.members = new Members(query);
    this.refresh();
  }

  static of(query: Query): ViewSource {
    if (query.stamps.length > 0) {
      throw new SilvaError(
        'INVALID_ARGUMENT',
        'useView() cannot take added() or changed(), whose matches depend on when they were last asked for. Use useComponent() to follow a value.',
      );
    }
    const source = sources.get(query) ?? new ViewSource(query);
    sources.set(query, source);
    return source;
  }

  refresh(): void {
    const { members, value } = this;
    if (!members.refresh()) return;
    let same = members.count === value.length;
    for (let n = 0; same && n < value.length; n++) same = value[n] === this.idAt(n);
    if (!same) this.value = Array.from({ length: members.count }, (_, n) => this.idAt(n));
  }

  private idAt(n: number): Entity {
    const { ids } = this.members;
    return (ids[n * 2 + 1] * INDEX_SPAN + ids[n * 2]) as Entity;
  }
}
