import { CALL } from '../../../core/src/internal.js';
import { type Code, change, double, doWhile, get, int, load, scalar, set, store, when } from '../binary/code.js';
import { type ModuleBuilder, PARAMETER } from '../binary/module.js';
import type { Lanes, LogEffect } from '../vector/effects.js';
import type { Vector } from '../vector/vectors.js';
import { GROUP_BYTES, spill } from './workspace.js';

const LOG_WORD_BYTES = 8;
/** The log is handed over when it holds this much, while it is still in the first cache. */
const LOG_BYTES = 16_384;

/**
 * Writes commands and events, word for word as core's `Recorder` would. Each first leaves its lanes in the workspace.
 * Then the rows take their turns, so that the log is in row order.
 */
export class LogEncoder {
  private readonly places = new Map<unknown, number>();
  private start = 0;

  /** `entries` are all that the kernel has. */
  constructor(
    private readonly module: ModuleBuilder,
    entries: readonly LogEffect[],
  ) {
    const words = entries.reduce((count, entry) => count + entry.words.length, 2);
    if (entries.length > 0) this.start = module.workspace.claim(LOG_BYTES + words * LOG_WORD_BYTES);
  }

  /** Forgets which row the last `CALL` was for. */
  newRow(): Code {
    return set(this.module.local('call begun'), int(0));
  }

  /** `rows` has a bit for each lane that issues it. */
  note(entry: LogEffect, rows: Code, read: (value: Vector) => Code): Code {
    const spills = entry.words.map((word) => (Array.isArray(word) ? spill(this.placeOf(word), word, read) : []));
    return [set(this.module.local(entry), rows), when(get(this.module.local(entry)), spills)];
  }

  drain(entries: readonly LogEffect[], caller: Lanes, read: (value: Vector) => Code, serial: boolean): Code {
    const { module } = this;
    const [left, bit, lane, end, refs, begun] = [
      'rows that log',
      'log bit',
      'log lane',
      'log end',
      'refs',
      'call begun',
    ].map((key) => module.local(key));
    const write = (words: LogEffect['words']): Code => [
      words.map((word, n) => {
        const value =
          typeof word === 'number'
            ? double(word)
            : 'ref' in word
              ? scalar('f64FromU', scalar('add', get(refs), int(word.ref)))
              : load('loadF64', get(lane), this.placeOf(word));
        return store('storeF64', get(end), n * LOG_WORD_BYTES, value);
      }),
      change(end, 'add', int(words.length * LOG_WORD_BYTES)),
    ];
    const call = write([CALL, caller]);
    const row = [
      set(lane, scalar('add', get(PARAMETER.workspace), scalar('mul', scalar('ctz', get(left)), int(LOG_WORD_BYTES)))),
      set(bit, scalar('and', get(left), scalar('sub', int(0), get(left)))),
      serial ? when(scalar('eqz', get(begun)), [call, set(begun, int(1))]) : call,
      entries.map((entry) => when(scalar('and', get(module.local(entry)), get(bit)), write(entry.words))),
      when(scalar('ltU', scalar('add', this.first(), int(LOG_BYTES)), get(end)), this.finish()),
      change(left, 'xor', get(bit)),
    ];
    const open = when(scalar('eqz', get(end)), [set(end, this.first()), set(refs, module.callHost('refs', [], true))]);
    const any = entries.map((entry) => get(module.local(entry))).reduce((rows, more) => scalar('or', rows, more));
    return [
      set(left, any),
      when(get(left), [open, spill(this.placeOf(caller), caller, read), doWhile(row, get(left))]),
    ];
  }

  /** Hands over what has been written. */
  finish(): Code {
    if (this.places.size === 0) return [];
    const end = this.module.local('log end');
    return when(get(end), [this.module.callHost('log', [this.first(), get(end)], false), set(end, this.first())]);
  }

  private first(): Code {
    return scalar('add', get(PARAMETER.workspace), int(this.start));
  }

  private placeOf(lanes: Lanes): number {
    const place = this.places.get(lanes) ?? this.module.workspace.claim(GROUP_BYTES);
    this.places.set(lanes, place);
    return place;
  }
}
