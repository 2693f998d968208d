import { describeValue, SilvaError } from '../../../base/src/index.js';
import type { Definition, Entity, Field } from '../../../core/src/index.js';
import { type Column, defaultOf, describeEntity, type Table } from '../../../core/src/persistence/index.js';
import { type Codecs, FieldCodec } from '../codecs.js';
import { own } from '../definitions.js';
import { columnOf, valueAt } from '../format/columns.js';
import { describeType, sameType } from '../format/schema-text.js';
import { fitValue, isConvertible } from './fit.js';
import { type Roster, valuesAt } from './image.js';
import type { Convert } from './options.js';

export function mismatch(name: string, fault: string): SilvaError {
  return new SilvaError(
    'SCHEMA_MISMATCH',
    `${fault}. Say what should become of it in migrate[${describeValue(name)}].`,
  );
}

/** Makes the value of an `object` field, for the entity at `place` in the roster. A singleton's place means nothing. */
export type Decoder = (codec: FieldCodec, data: unknown, target: Definition, field: string, place: number) => unknown;

type Changes = Readonly<Record<string, unknown>>;

/** Brings a saved table to one of today's definitions. */
export class Conversion {
  private readonly roster: Roster;
  private readonly saved: Table;
  private readonly target: Definition;
  private readonly codecs: Codecs | undefined;
  private readonly decoder: Decoder;

  constructor(roster: Roster, saved: Table, target: Definition, codecs: Codecs | undefined, decoder: Decoder) {
    this.decoder = decoder;
    this.roster = roster;
    this.saved = saved;
    this.target = target;
    this.codecs = codecs;
    const { name, kind } = saved.definition;
    if (kind !== target.kind)
      throw mismatch(name, `${name} was saved as a ${kind}, and ${target.name} is a ${target.kind}`);
  }

  /** Matches fields by name, and refuses to lose any. */
  automatically(): Table {
    const { saved, target } = this;
    const { name, fields } = saved.definition;
    const lost = fields.find((field) => !Object.hasOwn(target.schema, field.name));
    if (lost) throw mismatch(name, `The snapshot has ${name}.${lost.name}, a field that ${target.name} no longer has`);
    const columns = target.fields.map((field): Column => {
      const position = fields.findIndex((old) => old.name === field.name);
      const same = position >= 0 && field.type.kind !== 'object' && sameType(fields[position].type, field.type);
      return same ? saved.columns[position] : columnOf(field, saved.members.length, this.carrier(field));
    });
    return { definition: target, members: saved.members, columns };
  }

  by(convert: Convert): Table {
    const { saved, target } = this;
    const kept: [n: number, changes: Changes][] = [];
    for (let n = 0; n < saved.members.length; n++) {
      const changes = this.changesOf(convert, n);
      if (changes !== null) kept.push([n, changes]);
    }
    const columns = target.fields.map((field) => {
      const carry = this.carrier(field);
      return columnOf(field, kept.length, (place) => {
        const [n, changes] = kept[place];
        const value = own(changes, field.name);
        if (value === undefined) return carry(n);
        const fitted = fitValue(target, field, value, true);
        if (fitted !== undefined) return fitted;
        const where = `${target.name}.${field.name}, ${describeType(field.type)},`;
        throw this.failure(n, `${where} cannot hold ${describeValue(value)}`);
      });
    });
    return { definition: target, members: Int32Array.from(kept, ([n]) => saved.members[n]), columns };
  }

  private changesOf(convert: Convert, n: number): Changes | null {
    const { fields, schema } = this.saved.definition;
    // Arrays are views of the caller's bytes, which a migration must not be able to change.
    const values = valuesAt(this.saved, n).map((each) =>
      ArrayBuffer.isView(each) ? (each as Uint8Array).slice() : each,
    );
    const before = Object.fromEntries(fields.map((field, position) => [field.name, values[position]]));
    let changes: Changes | null;
    try {
      changes = convert({ ...before });
    } catch (cause) {
      throw this.failure(n, cause instanceof Error ? cause.message : describeValue(cause), cause);
    }
    if (changes === null) return null;
    if (typeof changes !== 'object' || Array.isArray(changes) || changes instanceof Promise) {
      throw this.failure(n, `it returned ${describeValue(changes)}, and not an object of field values or null`);
    }
    const entries = Object.entries(changes);
    const stray = entries.find(([key]) => !Object.hasOwn(this.target.schema, key) && !Object.hasOwn(schema, key));
    if (stray) throw this.failure(n, `${this.target.name} has no field ${describeValue(stray[0])}`);
    return Object.fromEntries(entries.map(([key, value]) => [key, this.decoded(n, key, value, before)]));
  }

  /** What a codec wrote is still to be decoded if it comes back untouched, in its own field or in a renamed one. */
  private decoded(n: number, key: string, value: unknown, before: Changes): unknown {
    const { saved, target } = this;
    const cameFrom = ({ name, type }: Field): boolean =>
      type.kind === 'object' && value === before[name] && (name === key || !Object.hasOwn(target.schema, name));
    const isEncoded = own(target.schema, key)?.kind === 'object' && saved.definition.fields.some(cameFrom);
    if (!isEncoded) return value;
    return this.decoder(FieldCodec.require(this.codecs, target.name, key), value, target, key, saved.members[n]);
  }

  /** Gives the `n`th value of the saved field that has this one's name, or else the default. */
  private carrier(field: Field): (n: number) => unknown {
    const { saved, target } = this;
    const { name, fields } = saved.definition;
    const position = fields.findIndex((old) => old.name === field.name);
    if (position < 0) return () => defaultOf(field);
    const old = fields[position];
    const change = `${name}.${old.name} was saved as ${describeType(old.type)} and is now ${describeType(field.type)}`;
    const convertible = isConvertible(old.type, field.type);
    let codec: FieldCodec | undefined;
    return (n) => {
      if (!convertible) throw mismatch(name, change);
      const value = valueAt(old, saved.columns[position], n);
      if (field.type.kind === 'object') {
        codec ??= FieldCodec.require(this.codecs, target.name, field.name);
        return this.decoder(codec, value, target, field.name, saved.members[n]);
      }
      const fitted = fitValue(target, field, value, false);
      if (fitted !== undefined) return fitted;
      const shown = ArrayBuffer.isView(value) ? 'the elements' : `the value ${describeValue(value)}`;
      throw mismatch(name, `${change}, which cannot hold ${shown}${this.owner(n)}`);
    };
  }

  private owner(n: number): string {
    const { definition, members } = this.saved;
    return definition.kind === 'singleton' ? '' : ` of ${describeEntity(this.roster.ids[members[n]] as Entity)}`;
  }

  private failure(n: number, reason: string, cause?: unknown): SilvaError {
    const message = `Migrating ${this.saved.definition.name}${this.owner(n)} failed: ${reason}`;
    return new SilvaError('MIGRATION_FAILED', message, cause === undefined ? undefined : { cause });
  }
}
