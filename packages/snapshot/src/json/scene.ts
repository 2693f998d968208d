import { type Entity, entityIndex, entityVersion, NULL_ENTITY } from '../../../core/src/index.js';
import { INDEX_SPAN, MAX_ENTITIES, MAX_VERSION } from '../../../core/src/persistence/index.js';

export const SCENE_FORMAT = 'silva-ecs scene';
export const SCENE_VERSION = 1;

/** Field values, by the name of the component or singleton and then of the field. */
type SceneValues = Record<string, Record<string, unknown>>;

/** What `toJSON` returns: plain data, ready for `JSON.stringify`. */
export interface Scene {
  /** Always `'silva-ecs scene'`. */
  format: string;
  /** Of the format. */
  version: number;
  /** The values of the singletons. */
  singletons: SceneValues;
  /** In the order that views visit them. An id is an index, or an index and a version such as `'12v3'`. */
  entities: { id: number | string; components: SceneValues }[];
}

export function spellId(id: Entity): number | string {
  return entityVersion(id) === 0 ? id : `${entityIndex(id)}v${entityVersion(id)}`;
}

/** Whether a string is an id, or else a name. */
export function looksLikeId(text: string): boolean {
  return /^\d+(v\d+)?$/.test(text);
}

/** The id that a number, or a string that looks like one, stands for; `NULL_ENTITY` if it is out of range. */
export function parseId(spelt: number | string): Entity {
  if (typeof spelt === 'number') return (Number.isSafeInteger(spelt) && spelt >= 0 ? spelt + 0 : NULL_ENTITY) as Entity;
  const [index, version] = spelt.split('v').map(Number);
  if (version === undefined) return parseId(index);
  return (index <= MAX_ENTITIES && version <= MAX_VERSION ? version * INDEX_SPAN + index : NULL_ENTITY) as Entity;
}

/** A sentence that names the limit, if the data spells an id that is beyond it. */
export function idLimit(data: unknown): string {
  const isWhole =
    typeof data === 'number' ? data > 0 && Math.floor(data) === data : typeof data === 'string' && looksLikeId(data);
  if (!isWhole) return '';
  const limits = `an index is at most ${MAX_ENTITIES - 1}, and a version at most ${MAX_VERSION}`;
  return ` That is too large: ${limits}. As one number, an id is version * ${INDEX_SPAN} + index, up to ${Number.MAX_SAFE_INTEGER - 1}.`;
}
