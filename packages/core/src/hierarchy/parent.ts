import { SilvaError } from '../../../base/src/index.js';
import type { ParentReach } from '../execution/reaches.js';
import { orderingRelation } from '../query/selection.js';
import type { ParentTerm } from '../query/terms.js';
import { expectOne } from '../schema/arguments.js';
import { type Component, expectKind, type Relation } from '../schema/definition.js';
import { ListedWork } from './listed-work.js';
import { VisitingOrder } from './order.js';

const workFor: ParentReach['workFor'] = (query, name) => new ListedWork(query, name);

const listInOrder: ParentReach['listInOrder'] = (query, since) => {
  const relation = orderingRelation(query.selection);
  if (!relation) return query.list(since);
  const order = new VisitingOrder(query, query.stores.resolve(relation));
  order.list(since, 'The view');
  return Array.from(order.rows.subarray(0, order.count), (row) => query.entities.idAt(row));
};

/**
 * Passes a read-only reference to a component of the entity's target under a relation, or `undefined`. A system or view
 * that also writes that component visits every parent before its children.
 */
export function parent<Of extends Component>(relation: Relation, of: Of): ParentTerm<Of>;
export function parent<Of extends Component>(
  relation: Relation,
  of: Of,
  second?: unknown,
  third?: unknown,
): ParentTerm<Of> {
  expectOne('After its relation, parent()', of, second, third, 'Give each a term of its own.');
  if (!expectKind(relation, 'component').onTargetDestroyed) {
    throw new SilvaError(
      'INVALID_ARGUMENT',
      `parent() takes a relation first, and ${relation.name} is none. Define it with relation().`,
    );
  }
  const definition = expectKind(of, 'component');
  const reach: ParentReach = { signature: relation.signature, reads: [relation, of], relation, workFor, listInOrder };
  return { kind: 'parent', of: [relation, of], argument: { kind: 'parent', definition, writable: false, reach } };
}
