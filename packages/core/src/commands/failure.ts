import { describeValue, SilvaError } from '../../../base/src/index.js';
import { describeEntity, type Entity, NULL_ENTITY } from '../schema/entity.js';

/** `subject` names the system, as the start of a sentence. */
export function systemFailed(subject: string, entity: Entity, cause: unknown): SilvaError {
  const where = entity === NULL_ENTITY ? '' : ` on ${describeEntity(entity)}`;
  const what = cause instanceof Error ? cause.message : `it threw ${describeValue(cause)}`;
  return new SilvaError('SYSTEM_FAILED', `${subject} failed${where}: ${what}`, { cause });
}
