import {
  FOLD,
  type Kernel,
  PAGE_WORDS,
  RECORD_BLOCKS,
  RECORD_DEFERRED,
  RECORD_IDS,
  RECORD_OUTER,
  refsAsText,
  WRITTEN,
} from '../../../core/src/internal.js';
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
  WORD_BYTES,
  when,
} from '../binary/code.js';
import { ModuleBuilder, PARAMETER } from '../binary/module.js';
import { LOAD_LOW, TYPE, V128 } from '../binary/opcodes.js';
import { ID_BLOCK, OUTER_BLOCK } from '../ir/node.js';
import type { Program } from '../ir/program.js';
import { split } from '../ir/split.js';
import { logsIn } from '../vector/effects.js';
import { type Groups, lowerProgram } from '../vector/group.js';
import { type Schedule, schedule } from '../vector/schedule.js';
import { GROUP_ROWS } from '../vector/vectors.js';
import { Columns } from './columns.js';
import { LogEncoder } from './log.js';
import { OutputEncoder } from './outputs.js';
import { SearchEncoder } from './search.js';
import { type Sinks, StepEncoder } from './steps.js';
import { SumEncoder } from './sums.js';

const WORD_ROWS = 32;
/** How many words of a bitset one vector holds. */
const VECTOR_WORDS = 4;
/** Groups are unrolled up to about this many instructions, so that the loop's own few do not count. */
const UNROLLED_COST = 128;

type Encoded = Pick<Kernel, 'bytes' | 'workspaceBytes' | 'lists' | 'addendBytes' | 'zeroedAt'>;

/**
 * Encodes the loops around a program:
 *
 *     for each word of matches
 *       all 32 rows:  its eight groups, with no mask, and so on while the next word is full too
 *       some rows:    the groups that have one, blended with the bytes of the others
 *       then note the rows that were deferred and written
 *
 * A page whose rows all match goes part by part instead, if the program can be split. A program with loops has only the
 * second form, which costs little beside them, and in a serial one each group is a single row.
 */
class KernelEncoder {
  private readonly module = new ModuleBuilder();
  private readonly columns = new Columns(this.module);
  private readonly groups: Groups;
  private readonly sinks: Sinks;
  private readonly encoder: StepEncoder;
  private readonly word = PARAMETER.from;
  private readonly matches: number;
  private readonly deferred: number;
  private readonly anyDeferred = this.module.local('any deferred');
  private readonly bit = this.module.local('bit');
  private readonly defers: boolean;

  constructor(private readonly program: Program) {
    const { module, columns } = this;
    this.groups = lowerProgram(program);
    const sums = this.groups.partial.find((effect) => effect.kind === 'sums');
    this.sinks = {
      outputs: new OutputEncoder(module, program.outputs.length),
      log: new LogEncoder(module, logsIn(this.groups.partial)),
      searches: new SearchEncoder(module, columns),
      sums: sums && new SumEncoder(module, columns, sums),
    };
    this.encoder = new StepEncoder(module, columns, this.sinks, program.serial);
    this.matches = this.encoder.word('matches');
    this.deferred = this.encoder.word('deferred');
    this.defers = program.deferred.op !== 'constant';
  }

  encode(): Encoded {
    const { module, program, groups } = this;
    const { outputs, log, searches, sums } = this.sinks;
    const isPlain = !program.serial && program.sequence.every(({ kind }) => kind !== 'loop' && kind !== 'search');
    const [full, partial] = [isPlain ? schedule(groups.full) : undefined, schedule(groups.partial)];
    const parts = split(program).map((part) => schedule(lowerProgram(part).full));
    const uniforms = this.encoder.uniforms(new Set([full, partial, ...parts].flatMap((each) => each?.uniforms ?? [])));
    // Groups come first: they say which pointers and bitsets the code around them must keep.
    const [fullWord, partialWord] = [full && this.fullWord(full), this.partialWord(partial)];
    const pageParts = parts.map((part) => this.wholePage(part));
    const words = this.words(fullWord, partialWord);
    const rows = [
      this.encoder.lookups.begin(),
      uniforms,
      parts.length > 0 ? when(this.isWholePage(), pageParts, words) : words,
      outputs.finish(),
      log.finish(),
    ];
    const isFold = scalar('and', get(PARAMETER.tracked), int(FOLD));
    const body = sums ? [sums.begin(), when(isFold, sums.foldAll(), [rows, sums.end()])] : rows;
    const addresses = [...this.columns.blocks].map((block) => {
      const slot = block === ID_BLOCK ? RECORD_IDS : block === OUTER_BLOCK ? RECORD_OUTER : RECORD_BLOCKS + block;
      return set(this.columns.block(block), loadWord(get(PARAMETER.record), slot * WORD_BYTES));
    });
    const code = [when(this.isBefore(PARAMETER.to), [addresses, searches.begin(), body]), get(this.anyDeferred)];
    return {
      bytes: module.encode(code, refsAsText(program.refs)),
      workspaceBytes: module.workspace.bytes,
      zeroedAt: this.encoder.lookups.header,
      lists: searches.levels * GROUP_ROWS,
      addendBytes: (sums?.groupBytes ?? 0) / GROUP_ROWS,
    };
  }

  private isBefore(word: number): Code {
    return scalar('ltU', get(this.word), get(word));
  }

  private words(fullWord: Code | undefined, partialWord: Code): Code {
    const { program } = this;
    const visit = (rows: Code): Code => [this.beforeWord(), rows, this.afterWord(), change(this.word, 'add', int(1))];
    const nextMatches = loadWord(this.wordIn(PARAMETER.record), 0);
    const other = when(get(this.matches), visit(partialWord), this.emptyWord());
    const more = this.isBefore(PARAMETER.to);
    if (!fullWord) {
      const leave = [this.storeDeferred(get(this.matches)), change(this.word, 'add', int(1))];
      const word = program.serial && this.defers ? when(get(this.anyDeferred), leave, other) : other;
      return doWhile([set(this.matches, nextMatches), word], more);
    }
    const hasOutputs = program.outputs.length > 0;
    const last = hasOutputs ? this.module.local('last word') : PARAMETER.to;
    const isFull = (bits: Code): Code => scalar('eq', bits, int(-1));
    const run = [
      this.columns.seek(this.firstRow()),
      doWhileBoth([set(this.matches, int(-1)), visit(fullWord)], this.isBefore(last), isFull(nextMatches)),
    ];
    const takesFull = hasOutputs
      ? scalar('and', isFull(get(this.matches)), this.isBefore(last))
      : isFull(get(this.matches));
    return [
      hasOutputs ? this.findLastWord(last) : [],
      doWhile([set(this.matches, nextMatches), when(takesFull, run, other)], more),
    ];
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

  /** A limit from outside is seldom zero or NaN, so the word has a second form that spares their corrections. */
  private fullWord(full: Schedule): Code {
    const [isOrdinary, general] = [this.encoder.isOrdinary(full.steps), this.groupsOfWord(full, false)];
    return isOrdinary ? when(isOrdinary, this.groupsOfWord(full, true), general) : general;
  }

  private groupsOfWord({ steps, cost }: Schedule, ordinary: boolean): Code {
    let rows = WORD_ROWS;
    while (rows > GROUP_ROWS && (rows / GROUP_ROWS) * cost > UNROLLED_COST) rows /= 2;
    const groups = Array.from({ length: rows / GROUP_ROWS }, (_, group) => {
      const ahead = group * GROUP_ROWS;
      const bit = rows === WORD_ROWS ? int(ahead) : scalar('add', get(this.bit), int(ahead));
      return this.encoder.group(steps, { ahead, bit, ordinary });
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
    const { serial } = this.program;
    const rows = serial ? 1 : GROUP_ROWS;
    const group = this.encoder.group(steps, { ahead: 0, bit: get(this.bit) });
    // JavaScript must find the world as it was at the row that it is left, so a serial kernel leaves it the rest too.
    const stop = when(get(this.deferred), [change(this.deferred, 'or', get(left)), set(left, int(0))]);
    const body = [
      set(this.bit, scalar('and', scalar('ctz', get(left)), int(-rows))),
      this.columns.seek(scalar('add', this.firstRow(), get(this.bit))),
      serial ? this.sinks.log.newRow() : [],
      group,
      change(left, 'and', scalar('shl', int(-1 << rows), get(this.bit))),
      serial && this.defers ? stop : [],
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
    return [encoder.lookups.grow(), members, written, set(this.deferred, int(0))];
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
