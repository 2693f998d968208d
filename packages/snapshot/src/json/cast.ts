import { describeValue } from '../../../base/src/index.js';
import { type Entity, NULL_ENTITY } from '../../../core/src/index.js';
import { own } from '../definitions.js';
import { isId, SlotIndex, slotOf } from '../format/slot-index.js';
import { placeOf, type Roster } from '../load/image.js';
import { suggest } from './nearest.js';
import { idLimit, looksLikeId, parseId } from './scene.js';
import { type Members, sceneError, UNQUOTE, unexpected } from './shape.js';

/** The entities of a scene, and what its references mean. */
export class Cast {
  readonly named = new Map<string, Entity>();
  readonly roster: Roster;

  /** `mentioned` are the ids in entity fields, which an entity without an id of its own must not be given. */
  constructor(entities: readonly Members[], mentioned: Iterable<number>) {
    const ids = new Float64Array(entities.length).fill(NULL_ENTITY);
    const owners = new Map<number | string, number>();
    entities.forEach((entity, place) => {
      const path = `entities[${place}].id`;
      const id = own(entity, 'id');
      if (id === undefined) return;
      const isName = typeof id === 'string' && !looksLikeId(id);
      if (!isName && (typeof id === 'number' || typeof id === 'string')) ids[place] = parseId(id);
      if (!isName && !isId(ids[place]))
        throw unexpected('SCENE_INVALID', path, 'a name, or an id such as 12 or "12v3"', id, idLimit(id));
      const key = isName ? id : slotOf(ids[place]);
      const owner = owners.get(key);
      if (owner !== undefined) {
        const advice = 'Change one, or leave it out.';
        throw sceneError('SCENE_INVALID', path, `${describeValue(id)} is taken by entities[${owner}]. ${advice}`);
      }
      owners.set(key, place);
    });
    const avoided = new Set(Array.from(mentioned, slotOf));
    for (let place = 0, slot = 0; place < ids.length; place++) {
      if (ids[place] !== NULL_ENTITY) continue;
      while (owners.has(slot) || avoided.has(slot)) slot++;
      ids[place] = slot++;
    }
    for (const [key, place] of owners) if (typeof key === 'string') this.named.set(key, ids[place] as Entity);
    this.roster = { ids, rows: Int32Array.from(ids.keys()), index: new SlotIndex(ids) };
  }

  /** The entity that a name stands for. */
  resolve(path: string, name: string): Entity {
    const entity = this.named.get(name);
    if (entity !== undefined) return entity;
    throw sceneError(
      'INVALID_VALUE',
      path,
      `no entity has the id ${describeValue(name)}.${name === 'null' ? UNQUOTE : suggest(name, this.named.keys())}`,
    );
  }

  has(id: number): boolean {
    return placeOf(this.roster, id) >= 0;
  }
}
