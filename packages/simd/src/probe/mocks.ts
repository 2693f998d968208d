import { NULL_ENTITY } from '../../../core/src/index.js';
import {
  ARRAY_TYPES,
  type Argument,
  type Field,
  indexReachOf,
  randomAt,
  STORAGE_BYTES,
} from '../../../core/src/internal.js';
import { ID_BLOCK, type Node } from '../ir/node.js';
import { blockOf } from '../trace/row.js';
import type { Witness } from './witness.js';

/** A function that draws more than this before it mentions `Math` is stopped. */
const MAX_DRAWS = 512;

function storageFor({ storage, width }: Field): Record<number, number> | undefined {
  return storage === 'i64' || storage === 'u64' ? undefined : new ARRAY_TYPES[storage](width);
}

/** An object that rounds, wraps and converts as a reference does. */
function mockReference(fields: readonly Field[], block: number, witness: Witness): object {
  const reference = {};
  for (const field of fields) {
    const { type, offset, storage } = field;
    const elements = storageFor(field);
    if (!elements) continue;
    for (const [{ cell }, value] of witness) {
      // A typed array ignores the indices that other fields' cells come to.
      if (cell?.block === block) elements[(cell.offset - offset) / STORAGE_BYTES[storage]] = value;
    }
    const get = (): unknown => {
      if (type.kind === 'enum') return type.values[elements[0]];
      if (type.kind === 'bool') return elements[0] !== 0;
      return type.kind === 'array' ? elements : elements[0];
    };
    const set = (value: never): void => {
      elements[0] = type.kind === 'enum' ? type.values.indexOf(value) : type.kind === 'bool' ? Number(!!value) : value;
    };
    Object.defineProperty(reference, field.name, { get, set });
  }
  return reference;
}

/**
 * What to call a system's function with, so that it sees the witness's inputs and can change nothing real. Every lookup
 * finds zeros, and so does the one round of a loop over other entities. Unless `goesOn`, a command stops it, since the code after one has not been read.
 */
export function mockArguments(args: readonly Argument[], witness: Witness, goesOn: boolean): unknown[] {
  const input = (test: (node: Node) => boolean): number => [...witness].find(([node]) => test(node))?.[1] ?? 0;
  const references = args.map(({ definition }, block) => mockReference(definition.fields, block, witness));
  const mocks = args.map(({ kind, definition }, argument) => {
    const find = (): object => mockReference(definition.fields, argument, new Map());
    if (kind === 'lookup') return { has: () => true, get: find, tryGet: find };
    const parts = indexReachOf(args[argument])?.layout.parts;
    if (parts) {
      const round = [
        0,
        ...parts.map((part) =>
          part.presence ? undefined : mockReference(part.definition.fields, argument, new Map()),
        ),
      ];
      return Object.assign([round], { count: 0, within: () => [round], nearest: () => 0 });
    }
    const absent =
      (kind === 'optional' || kind === 'parent') && !input((node) => node.op === 'present' && node.value === argument);
    return absent ? undefined : (references[blockOf(args, argument)] ?? {});
  });

  const [dt, frame, tick, key] = ['dt', 'frame', 'tick', 'key'].map((op) => input((node) => node.op === op));
  const entity = input((node) => node.cell?.block === ID_BLOCK);
  // Drawn ahead, because `randomAt` reads the global `Math`, which is about to be watched.
  const numbers = Array.from({ length: MAX_DRAWS }, (_, draw) => randomAt(key, entity, draw));
  const stop = (): never => {
    throw new Error('A mock context goes no further.');
  };
  const random = (): number => numbers.shift() ?? stop();
  let provisional: number = NULL_ENTITY;
  const [create, ignore] = goesOn ? [(): number => --provisional, (): void => {}] : [stop, stop];
  const commands = {
    create,
    destroy: ignore,
    emplace: ignore,
    emplaceOrReplace: ignore,
    patch: ignore,
    increment: ignore,
    remove: ignore,
  };
  return [...mocks, { dt, frame, tick, entity, random, emit: ignore, commands }];
}
