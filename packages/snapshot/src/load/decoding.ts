import { checkOption, SilvaError } from '../../../base/src/index.js';
import { type Definition, type Entity, type Field, NULL_ENTITY } from '../../../core/src/index.js';
import type { RegistryStorage } from '../../../core/src/persistence/index.js';
import type { EntityMap, FieldCodec } from '../codecs.js';
import type { Roster } from './image.js';

/** A value that a codec made, and all that it was made from. */
interface Decoded {
  readonly text: string;
  /** The ids that the codec asked `map` for, each with its answer. */
  readonly asked: readonly (readonly [saved: number, local: Entity])[];
  readonly value: unknown;
}

/** A counterpart, or the singletons: what remembers the objects that it was last given. */
export interface Holder {
  readonly local: Entity;
  decoded?: Map<Field, Decoded>;
}

/**
 * The decoding of one load's `object` fields. A codec may fail, so this comes before any change to the registry, and
 * the ids of counterparts that are yet to be made are foretold.
 */
export class Decoding {
  private readonly storage: RegistryStorage;
  private readonly roster: Roster;
  private readonly singletons: Holder;
  private readonly find: (remote: number) => Holder | undefined;
  /** The values made by this load. A place of -1 stands for the singletons. */
  private readonly made: [place: number, Field, Decoded][] = [];
  /** By place in the roster. */
  private foretold: Entity[] | undefined = undefined;
  private isOver = false;

  constructor(
    storage: RegistryStorage,
    roster: Roster,
    singletons: Holder,
    find: (remote: number) => Holder | undefined,
  ) {
    this.storage = storage;
    this.roster = roster;
    this.singletons = singletons;
    this.find = find;
  }

  /** Returns the object that is there already, if this loader made it from the same data and the same ids. */
  decode(codec: FieldCodec, data: unknown, target: Definition, name: string, place: number): unknown {
    const single = target.kind === 'singleton';
    const position = target.fields.findIndex((each) => each.name === name);
    const field = target.fields[position];
    const holder = single ? this.singletons : this.find(this.roster.ids[place]);
    const last = holder?.decoded?.get(field);
    const text = JSON.stringify(data) ?? '';
    if (holder && last?.text === text && last.asked.every(([saved, local]) => this.map(saved) === local)) {
      const store = this.storage.find(target);
      const row = single ? 0 : (store?.find(holder.local) ?? -1);
      if (store && row >= 0 && Object.is(store.read(row, position), last.value)) return last.value;
    }
    const asked: [number, Entity][] = [];
    const map: EntityMap = (saved) => {
      const local = this.map(checkOption('A saved entity', saved, typeof saved === 'number', 'an id'));
      if (!this.isOver) asked.push([saved, local]);
      return local;
    };
    const value = codec.fromData(data, map);
    this.made.push([single ? -1 : place, field, { text, asked, value }]);
    return value;
  }

  /** Call when all is decoded. A `map` that an object has kept answers from then on as the loader's own does. */
  finish(): void {
    const { foretold } = this;
    this.isOver = true;
    this.foretold = undefined;
    if (!foretold || this.foretell().every((id, place) => id === foretold[place])) return;
    throw new SilvaError(
      'CODEC_FAILED',
      'A codec created or destroyed an entity while decoding, so the ids that map gave out no longer hold. Do that in an onConstruct listener.',
    );
  }

  /** Notes the new values with their holders, which are listed by place. */
  remember(holders: readonly Holder[]): void {
    for (const [place, field, decoded] of this.made.splice(0)) {
      const holder = place < 0 ? this.singletons : holders[place];
      holder.decoded ??= new Map();
      holder.decoded.set(field, decoded);
    }
  }

  private map(saved: number): Entity {
    const { ids, index } = this.roster;
    const place = this.isOver ? -1 : index.placeOf(saved);
    const isSent = place >= 0 && place < ids.length;
    // The slot has been recycled, so this load destroys the counterpart.
    if (isSent && ids[place] !== saved) return NULL_ENTITY;
    const local = this.find(saved)?.local;
    if (local !== undefined || !isSent) return local ?? NULL_ENTITY;
    this.foretold ??= this.foretell();
    return this.foretold[place];
  }

  private foretell(): Entity[] {
    const coming = this.storage.comingIds();
    return Array.from(this.roster.ids, (remote) => this.find(remote)?.local ?? coming.next().value);
  }
}
