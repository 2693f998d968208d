import { systemFailed } from '../commands/failure.js';
import type { CommandLog } from '../commands/log.js';
import { type Entity, NULL_ENTITY } from '../schema/entity.js';
import { type Context, type FrameTime, Invocation } from './context.js';

/** The work of an exclusive system. One that visits entities says in `site` which it is at. */
export type ExclusiveBody = (ctx: Context, site: { entity: Entity }) => void;

export function exclusiveSystem(name: string, log: CommandLog, body: ExclusiveBody): (time: FrameTime) => void {
  const site = { entity: NULL_ENTITY };
  const invocation = new Invocation(name, site, log, true);
  return (time) => {
    site.entity = NULL_ENTITY;
    invocation.begin(time);
    try {
      body(invocation.context, site);
    } catch (error) {
      throw systemFailed(`The system ${name}`, site.entity, error);
    } finally {
      invocation.running = false;
    }
  };
}
