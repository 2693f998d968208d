import {
  type Kernel,
  PAGE_WORDS,
  RECORD_BLOCKS,
  RECORD_DEFERRED,
  RECORD_IDS,
  RECORD_OUTER,
  WRITTEN,
} from '../../../core/src/internal.js';
import { ID_BLOCK, OUTER_BLOCK, type Program } from '../ir/node.js';
import { split } from '../ir/split.js';
import { lowerProgram } from '../vector/group.js';
import { type Schedule, schedule } from '../vector/schedule.js';
import { GROUP_ROWS } from '../vector/vectors.js';
import {
  atOffset,
  type Code,
  change,
  doWhile,
  doWhileBoth,
  get,
  int,
  loadWord,
  scalar,
  set,
  storeWord,
  vector,
  when,
} from './code.js';
import { Columns } from './columns.js';
import { ModuleBuilder, PARAMETER } from './module.js';
import { LOAD_LOW, TYPE, V128 } from './opcodes.js';
import { OutputEncoder } from './outputs.js';
import { StepEncoder } from './steps.js';

const WORD_BYTES = 4;
const WORD_ROWS = 32;
/** How many words of a bitset one vector holds. */
const VECTOR_WORDS = 4;
/** Groups are unrolled up to about this many instructions, so that the loop's own few do not count. */
const UNROLLED_COST = 128;

export type Encoded = Pick<Kernel, 'bytes' | 'workspaceBytes'>;

/**
 * Encodes the loops around a program:
 *
 *     for each word of matches
 *       all 32 rows:  its eight groups, with no mask, and so on while the next word is full too
 *       some rows:    the groups that have one, blended with the bytes of the others
 *       then note the rows that were deferred and written
 *
 * A page whose rows all match goes part by part instead, if the program can be split.
 */
class KernelEncoder {
  private readonly module = new ModuleBuilder();
  private readonly columns = new Columns(this.module);
  private readonly outputs: OutputEncoder;
  private readonly encoder: StepEncoder;
  private readonly word = PARAMETER.from;
  private readonly matches: number;
  private readonly deferred: number;
  private readonly anyDeferred = this.module.local('any deferred');
  private readonly bit = this.module.local('bit');
  private readonly defers: boolean;

  constructor(private readonly program: Program) {
    this.outputs = new OutputEncoder(this.module, program.outputs.length);
    this.encoder = new StepEncoder(this.module, this.columns, this.outputs);
    this.matches = this.encoder.word('matches');
    this.deferred = this.encoder.word('deferred');
    this.defers = program.deferred.op !== 'constant';
  }

  encode(): Encoded {
    const groups = lowerProgram(this.program);
    const [full, partial] = [schedule(groups.full), schedule(groups.partial)];
    const parts = split(this.program).map((part) => schedule(lowerProgram(part).full));
    const uniforms = this.encoder.uniforms(new Set([full, partial, ...parts].flatMap((each) => [...each.uniforms])));
    // Groups come first: they say which pointers and bitsets the code around them must keep.
    const [fullWord, partialWord] = [this.fullWord(full), this.partialWord(partial)];
    const pageParts = parts.map((part) => this.wholePage(part));
    const visit = (rows: Code): Code => [this.beforeWord(), rows, this.afterWord(), change(this.word, 'add', int(1))];
    const more = scalar('ltU', get(this.word), get(PARAMETER.to));
    const nextMatches = loadWord(this.wordIn(PARAMETER.record), 0);
    const isFull = (bits: Code): Code => scalar('eq', bits, int(-1));
    const hasOutputs = this.program.outputs.length > 0;
    const last = hasOutputs ? this.module.local('last word') : PARAMETER.to;
    const beforeLast = scalar('ltU', get(this.word), get(last));
    const run = [
      this.columns.seek(this.firstRow()),
      doWhileBoth([set(this.matches, int(-1)), visit(fullWord)], beforeLast, isFull(nextMatches)),
    ];
    const other = when(get(this.matches), visit(partialWord), this.emptyWord());
    const takesFull = hasOutputs ? scalar('and', isFull(get(this.matches)), beforeLast) : isFull(get(this.matches));
    const words = doWhile([set(this.matches, nextMatches), when(takesFull, run, other)], more);
    const body = parts.length > 0 ? when(this.isWholePage(), pageParts, words) : words;
    const addresses = [...this.columns.blocks].map((block) => {
      const slot = block === ID_BLOCK ? RECORD_IDS : block === OUTER_BLOCK ? RECORD_OUTER : RECORD_BLOCKS + block;
      return set(this.columns.block(block), loadWord(get(PARAMETER.record), slot * WORD_BYTES));
    });
    const all = [addresses, uniforms, hasOutputs ? this.findLastWord(last) : [], body, this.outputs.finish()];
    return { bytes: this.module.encode([when(more, all), get(this.anyDeferred)]), workspaceBytes: this.outputs.bytes };
  }

  /** Sets a local to the last word that has a match, or to the first word. */
  private findLastWord(last: number): Code {
    const isEmpty = scalar(
      'eqz',
      loadWord(scalar('add', get(PARAMETER.record), scalar('mul', get(last), int(WORD_BYTES))), 0),
    );
    return [
      set(last, get(PARAMETER.to)),
      doWhileBoth(change(last, 'add', int(-1)), scalar('ltU', get(this.word), get(last)), isEmpty),
    ];
  }

  /** The address of the current word in the bitset whose address a local holds. */
  private wordIn(local: number): Code {
    return scalar('add', get(local), scalar('mul', get(this.word), int(WORD_BYTES)));
  }

  private firstRow(): Code {
    return scalar('mul', get(this.word), int(WORD_ROWS));
  }

  private fullWord({ steps, cost }: Schedule): Code {
    let rows = WORD_ROWS;
    while (rows > GROUP_ROWS && (rows / GROUP_ROWS) * cost > UNROLLED_COST) rows /= 2;
    const groups = Array.from({ length: rows / GROUP_ROWS }, (_, group) => {
      const ahead = group * GROUP_ROWS;
      const bit = rows === WORD_ROWS ? int(ahead) : scalar('add', get(this.bit), int(ahead));
      return this.encoder.group(steps, { ahead, bit });
    });
    const round = [groups, this.columns.advance(rows)];
    if (rows === WORD_ROWS) return round;
    const more = scalar('ltU', get(this.bit), int(WORD_ROWS));
    return [set(this.bit, int(0)), doWhile([round, change(this.bit, 'add', int(rows))], more)];
  }

  /** Whether the kernel is given all of a page, every row matches, and no write is tracked. */
  private isWholePage(): Code {
    const vectors = Array.from(
      { length: PAGE_WORDS / VECTOR_WORDS },
      (_, n): Code => [
        vector(LOAD_LOW[VECTOR_WORDS * WORD_BYTES], get(PARAMETER.record)),
        atOffset(n * VECTOR_WORDS * WORD_BYTES),
      ],
    );
    const gaps = vector(
      V128.not,
      vectors.reduce((all, next) => vector(V128.and, all, next)),
    );
    const bounds = scalar('or', get(this.word), scalar('xor', get(PARAMETER.to), int(PAGE_WORDS)));
    return when(
      scalar('or', bounds, get(PARAMETER.tracked)),
      int(0),
      scalar('eqz', vector(V128.anyTrue, gaps)),
      TYPE.i32,
    );
  }

  private wholePage(part: Schedule): Code {
    const left = this.module.local('words left');
    const word = this.fullWord(part);
    const loop = doWhile([word, change(left, 'add', int(-1))], get(left));
    return [set(this.matches, int(-1)), set(left, int(PAGE_WORDS)), this.columns.seek(int(0)), loop];
  }

  private partialWord({ steps }: Schedule): Code {
    const left = this.module.local('rows left');
    const group = this.encoder.group(steps, { ahead: 0, bit: get(this.bit) });
    const body = [
      set(this.bit, scalar('and', scalar('ctz', get(left)), int(-GROUP_ROWS))),
      this.columns.seek(scalar('add', this.firstRow(), get(this.bit))),
      group,
      change(left, 'and', scalar('shl', int(-1 << GROUP_ROWS), get(this.bit))),
    ];
    return [set(left, get(this.matches)), doWhile(body, get(left))];
  }

  private emptyWord(): Code {
    if (this.defers) return [this.storeDeferred(int(0)), change(this.word, 'add', int(1))];
    // Near the bitset's end this reads into `deferred`, which can only stop it from skipping.
    const next = [vector(LOAD_LOW[VECTOR_WORDS * WORD_BYTES], this.wordIn(PARAMETER.record)), atOffset(0)];
    return change(this.word, 'add', when(vector(V128.anyTrue, next), int(1), int(VECTOR_WORDS), TYPE.i32));
  }

  private storeDeferred(bits: Code): Code {
    return storeWord(this.wordIn(PARAMETER.record), RECORD_DEFERRED * WORD_BYTES, bits);
  }

  private beforeWord(): Code {
    const { encoder, columns } = this;
    const members = [...encoder.optionals].map((argument) => {
      const block = columns.block(argument);
      return set(
        encoder.word('members', argument),
        when(get(block), loadWord(this.wordIn(block), 0), int(0), TYPE.i32),
      );
    });
    const written = [...this.program.written].map(([argument, condition]) =>
      set(encoder.word('written', argument), int(condition.op === 'constant' ? -1 : 0)),
    );
    return [members, written, set(this.deferred, int(0))];
  }

  private afterWord(): Code {
    const { matches, deferred } = this;
    const deferrals = [
      change(deferred, 'and', get(matches)),
      this.storeDeferred(get(deferred)),
      change(this.anyDeferred, 'or', get(deferred)),
      change(matches, 'xor', get(deferred)),
    ];
    const marks = [...this.program.written.keys()].map((argument) => {
      const block = this.columns.block(argument);
      const [address, offset] = [this.wordIn(block), WRITTEN * WORD_BYTES];
      const rows = scalar('and', get(this.encoder.word('written', argument)), get(matches));
      const mark = storeWord(address, offset, scalar('or', loadWord(address, offset), rows));
      return when(scalar('and', get(PARAMETER.tracked), int(1 << argument)), when(get(block), mark));
    });
    return [this.defers ? deferrals : [], when(get(PARAMETER.tracked), marks)];
  }
}

/** The module for a program, as the `Kernel` interface describes it. */
export function encodeKernel(program: Program): Encoded {
  return new KernelEncoder(program).encode();
}
