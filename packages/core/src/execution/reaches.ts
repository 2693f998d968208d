import type { Argument } from '../access/argument.js';
import type { IndexReach } from '../neighbours/terms.js';
import type { Query } from '../query/query.js';
import type { ViewReach } from '../query/view-plan.js';
import type { WorkList } from './work-list.js';

// The terms `others`, `nearby` and `parent` bring their own code, so that a bundle has it only if the program uses them.

/** The `reach` of a `parent` argument. */
export interface ParentReach extends ViewReach {
  workFor(query: Query, name: string): WorkList;
}

export function indexReachOf({ kind, reach }: Argument): IndexReach | undefined {
  return kind === 'parent' ? undefined : (reach as IndexReach | undefined);
}

export function parentReachIn(args: readonly Argument[]): ParentReach | undefined {
  return args.find(({ kind }) => kind === 'parent')?.reach as ParentReach | undefined;
}
