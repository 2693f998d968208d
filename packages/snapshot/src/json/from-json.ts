import { checkOption, checkOptions, describeValue } from '../../../base/src/index.js';
import type { Definition, Entity, Registry } from '../../../core/src/index.js';
import { holdsEntities, type Table } from '../../../core/src/persistence/index.js';
import type { Codecs } from '../codecs.js';
import { type Definitions, own } from '../definitions.js';
import { columnOf } from '../format/columns.js';
import { type Bytes, tooNew } from '../format/envelope.js';
import { type ReplaceOptions, Replacer } from '../load/restore.js';
import { Cast } from './cast.js';
import { suggest } from './nearest.js';
import { SCENE_FORMAT, SCENE_VERSION } from './scene.js';
import { expectKeys, expectObject, ifQuotedNumber, type Members, pathTo, sceneError, unexpected } from './shape.js';
import { parseInput } from './text.js';
import { numberedId, ValueReader } from './values.js';

/** How to read a scene, and how to replace the contents with it. */
export interface SceneOptions extends ReplaceOptions {
  /** How to read the values of `object` fields. */
  readonly codecs?: Codecs;
}

/** One component of one entity, or one singleton, as the scene has it. */
interface Occurrence {
  readonly place: number;
  readonly path: string;
  readonly values: Members;
}

function checkHeader(scene: Members): void {
  const [format = SCENE_FORMAT, version = SCENE_VERSION] = [own(scene, 'format'), own(scene, 'version')];
  if (format !== SCENE_FORMAT) throw unexpected('SCENE_INVALID', 'format', describeValue(SCENE_FORMAT), format);
  if (Number.isInteger(version) && (version as number) > SCENE_VERSION)
    throw tooNew('scene', version as number, SCENE_VERSION);
  if (version !== SCENE_VERSION)
    throw unexpected('SCENE_INVALID', 'version', String(SCENE_VERSION), version, ifQuotedNumber(version));
  expectKeys('', scene, ['entities', 'singletons', 'format', 'version', 'comment', '$schema']);
}

/** A scene whose shape and names are right. Its values are yet to be checked. */
class Outline {
  readonly entities: Members[];
  readonly occurrences = new Map<Definition, Occurrence[]>();
  private readonly definitions: ReadonlyMap<string, Definition>;
  private readonly skipped: ReadonlySet<string>;

  constructor(data: unknown, definitions: ReadonlyMap<string, Definition>, skipped: ReadonlySet<string>) {
    this.definitions = definitions;
    this.skipped = skipped;
    const scene = expectObject('', data, 'an object with "entities"');
    checkHeader(scene);
    const list = own(scene, 'entities');
    if (!Array.isArray(list)) throw unexpected('SCENE_INVALID', 'entities', 'an array', list);
    this.add('singletons', own(scene, 'singletons'), 'singleton', 0);
    this.entities = Array.from(list, (each, place) => {
      const path = `entities[${place}]`;
      const entity = expectObject(path, each, 'an object with "components"');
      expectKeys(path, entity, ['components', 'id', 'comment'], ' Components go inside "components".');
      this.add(`${path}.components`, own(entity, 'components'), 'component', place);
      return entity;
    });
  }

  /** The ids that entity fields give by number. */
  *mentions(): Generator<number> {
    for (const [{ fields }, occurrences] of this.occurrences) {
      for (const { name } of fields.filter(holdsEntities)) {
        for (const { values } of occurrences)
          yield* [own(values, name)].flat().flatMap((data) => numberedId(data) ?? []);
      }
    }
  }

  private add(parent: string, group: unknown, kind: Definition['kind'], place: number): void {
    if (group === undefined) return;
    for (const [name, data] of Object.entries(expectObject(parent, group, `an object of ${kind}s by name`))) {
      if (this.skipped.has(name)) continue;
      const path = pathTo(parent, name);
      const definition = this.find(path, name, kind);
      const values = expectObject(path, data, 'an object of field values, such as {}');
      const stray = Object.keys(values).find((key) => !Object.hasOwn(definition.schema, key));
      if (stray !== undefined) {
        const nearest = suggest(stray, Object.keys(definition.schema));
        throw sceneError(
          'UNKNOWN_FIELD',
          pathTo(path, stray),
          `${name} has no field ${describeValue(stray)}.${nearest}`,
        );
      }
      const occurrences = this.occurrences.get(definition) ?? [];
      occurrences.push({ place, path, values });
      this.occurrences.set(definition, occurrences);
    }
  }

  private find(path: string, name: string, kind: Definition['kind']): Definition {
    const definition = this.definitions.get(name);
    if (definition?.kind === kind) return definition;
    const names = [...this.definitions.values()].filter((each) => each.kind === kind).map((each) => each.name);
    const fault = definition
      ? `${name} is a ${definition.kind}. Move it to "${definition.kind}s".`
      : `the definitions have no ${kind} ${describeValue(name)}.${suggest(name, names)}`;
    throw sceneError('UNKNOWN_COMPONENT', path, fault);
  }
}

/**
 * Replaces a registry's contents with a scene's, given as JSON text, as the bytes of a file, or already parsed. The
 * clock stays as it is. Returns the entities whose `id` is a name.
 */
export function fromJSON(
  registry: Registry,
  scene: string | Bytes | object,
  definitions: Definitions,
  options: SceneOptions = {},
): Map<string, Entity> {
  checkOptions('fromJSON()', options, ['codecs', 'keep', 'notify']);
  checkOption('A scene', scene, typeof scene === 'string' || Object(scene) === scene, 'text, bytes or an object');
  const replacer = new Replacer('fromJSON()', registry, definitions, options);
  const outline = new Outline(parseInput(scene), replacer.catalogue.byName, replacer.kept);
  const cast = new Cast(outline.entities, outline.mentions());
  const reader = new ValueReader(cast, options.codecs);
  const tables = Array.from(outline.occurrences, ([definition, list]): Table => {
    const columns = definition.fields.map((field) =>
      columnOf(field, list.length, (n) => reader.field(list[n].path, definition, field, list[n].values)),
    );
    return { definition, members: Int32Array.from(list, ({ place }) => place), columns };
  });
  replacer.replace(cast.roster, tables, () => replacer.storage.holdSorted([]));
  return cast.named;
}
