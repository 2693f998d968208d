import { fromRaw, toRaw } from '../access/cells.js';
import { ARRAY_TYPES } from '../memory/views.js';
import type { Definition, Field } from '../schema/definition.js';
import { type Entity, NULL_ENTITY } from '../schema/entity.js';
import { type Checked, holdsEntities } from '../schema/values.js';
import { definitionFromText, definitionToText } from './definition-text.js';

// A log is a list of numbers. Each command is an operation and its operands:
//
//   CALL entity                       starts the commands of one call of a system
//   CREATE                            makes the call's next provisional id real
//   DESTROY entity
//   REMOVE entity definition
//   EMPLACE | PUT entity definition values...
//   EQUIP entity definition values...     follows a CREATE, once for each component that the entity is made with
//   PATCH | INCREMENT entity definition count (field value)...     `field` is a position in the schema
//   EMIT definition values...
//
// What is not a number (a definition, a string, a bigint, an object) is kept in `refs`, and the log has its position.
export const CALL: number = 0;
export const CREATE: number = 1;
export const DESTROY: number = 2;
export const REMOVE: number = 3;
export const EMPLACE: number = 4;
export const PUT: number = 5;
export const EMIT: number = 6;
export const PATCH: number = 7;
export const INCREMENT: number = 8;
export const EQUIP: number = 9;

export const CALL_WORDS: number = 2;

/** Stands for an array or object that has no value. In place of a `field`, it says to skip the one word after it. */
export const ABSENT: number = -1;

function isBig({ storage }: Field): boolean {
  return storage === 'i64' || storage === 'u64';
}

/** Refs as text for another thread. No object is among those that leave theirs. */
export function refsAsText(refs: readonly unknown[]): string {
  if (refs.length === 0) return '';
  return JSON.stringify(refs.map((ref) => (typeof ref === 'string' ? ref : definitionToText(ref as Definition))));
}

/** The commands and events that one thread has recorded. It grows as needed. */
export class CommandLog {
  words: Float64Array = new Float64Array(0);
  length = 0;
  readonly refs: unknown[] = [];
  /** Rises whenever the refs are dropped, so that whoever has noted a position knows when it no longer holds. */
  era = 0;
  private readonly lists: (readonly unknown[])[] = [];
  private readonly listRefs: number[] = [];

  reserve(count: number): void {
    if (this.length + count > this.words.length) this.grow(count);
  }

  push(word: number): void {
    this.reserve(1);
    this.words[this.length++] = word;
  }

  /** Logs an operation and its one operand. */
  pushPair(operation: number, operand: number): void {
    this.reserve(2);
    const { words, length } = this;
    words[length] = operation;
    words[length + 1] = operand;
    this.length = length + 2;
  }

  /** Keeps what is not a number, and returns the word for it. */
  ref(value: unknown): number {
    return this.refs.push(value) - 1;
  }

  pushValues({ fields }: Definition, values: Checked): void {
    for (let n = 0; n < fields.length; n++) this.pushValue(fields[n], values[n]);
  }

  /** Logs how many fields have a value, and then each of them with its position. */
  pushGiven({ fields }: Definition, values: Checked): void {
    const countAt = this.length;
    this.push(0);
    for (let n = 0; n < fields.length; n++) {
      if (values[n] === undefined) continue;
      this.words[countAt]++;
      this.push(n);
      this.pushValue(fields[n], values[n]);
    }
  }

  /** Where a kernel's list of refs begins among this log's. */
  includeRefs(list: readonly unknown[]): number {
    let known = this.lists.indexOf(list);
    if (known < 0) {
      known = this.lists.push(list) - 1;
      this.listRefs[known] = this.refs.length;
      for (let n = 0; n < list.length; n++) this.refs.push(list[n]);
    }
    return this.listRefs[known];
  }

  /** Appends words that a kernel has written. */
  append(source: Float64Array, from: number, to: number): void {
    this.reserve(to - from);
    const { words, length } = this;
    for (let n = 0; n < to - from; n++) words[length + n] = source[from + n];
    this.length += to - from;
  }

  clear(): void {
    this.length = 0;
    this.era++;
    if (this.refs.length > 0) this.refs.length = 0;
    if (this.lists.length > 0) this.lists.length = 0;
  }

  private pushValue(field: Field, value: unknown): void {
    if (value === undefined) this.push(ABSENT);
    else if (field.type.kind === 'string' || field.type.kind === 'object') this.push(this.ref(value));
    else if (field.type.kind !== 'array') this.pushElement(field, value);
    else {
      this.push(field.width);
      for (const element of value as Iterable<unknown>) this.pushElement(field, element);
    }
  }

  private pushElement(field: Field, value: unknown): void {
    this.push(isBig(field) ? this.ref(String(value)) : toRaw(field, value));
  }

  private grow(count: number): void {
    const larger = new Float64Array((this.length + count) * 2 + 256);
    larger.set(this.words);
    this.words = larger;
  }
}

/** Reads commands back, turning provisional ids into real ones. */
export class LogReader {
  at = 0;
  /** Where the refs of the stretch being read begin. */
  refBase = 0;
  /** The first `creations` are the entities that the current call has created. */
  readonly created: Entity[] = [];
  creations = 0;
  /** Where the current call's entity is in the log, or -1. */
  callAt = -1;
  readonly log: CommandLog;
  private readonly byText = new Map<string, Definition>();

  constructor(log: CommandLog) {
    this.log = log;
  }

  get caller(): Entity {
    return this.callAt < 0 ? NULL_ENTITY : (this.log.words[this.callAt] as Entity);
  }

  /** Reads a whole CALL. */
  call(): void {
    this.callAt = this.at + 1;
    this.at += CALL_WORDS;
    this.creations = 0;
  }

  word(): number {
    return this.log.words[this.at++];
  }

  /** Whether the next word is an id from `commands.create()`. */
  get isAtProvisional(): boolean {
    return this.log.words[this.at] < NULL_ENTITY;
  }

  entity(): Entity {
    return this.real(this.word());
  }

  real(id: number): Entity {
    return id < NULL_ENTITY ? this.created[NULL_ENTITY - 1 - id] : (id as Entity);
  }

  refAt(word: number): unknown {
    return this.log.refs[this.refBase + (word | 0)];
  }

  definition(): Definition {
    return this.definitionAt(this.word());
  }

  definitionAt(word: number): Definition {
    const position = this.refBase + (word | 0);
    const ref = this.log.refs[position];
    if (typeof ref !== 'string') return ref as Definition;
    const definition = this.byText.get(ref) ?? definitionFromText(ref);
    this.byText.set(ref, definition);
    this.log.refs[position] = definition;
    return definition;
  }

  values({ fields }: Definition): Checked {
    return fields.map((field) => this.value(field));
  }

  value(field: Field): unknown {
    const { kind } = field.type;
    if (kind !== 'array' && kind !== 'string' && kind !== 'object') return this.element(field);
    const word = this.word();
    if (word === ABSENT) return undefined;
    if (kind !== 'array') return this.refAt(word);
    const elements = new ARRAY_TYPES[field.storage](word);
    for (let n = 0; n < word; n++) elements[n] = this.element(field) as number;
    return elements;
  }

  private element(field: Field): unknown {
    if (holdsEntities(field)) return this.entity();
    return isBig(field) ? BigInt(this.refAt(this.word()) as string) : fromRaw(field, this.word());
  }
}
