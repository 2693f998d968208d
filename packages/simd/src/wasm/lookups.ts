import {
  DIRECTORY_PAGES,
  DIRECTORY_SLOTS,
  DIRECTORY_USED,
  INDEX_MASK,
  INDEX_SPAN,
  PAGE_SHIFT,
  ROW_MASK,
  SLOT_ROW,
  SLOT_VERSION,
  SLOT_WORDS,
} from '../../../core/src/internal.js';
import {
  type Code,
  change,
  double,
  doWhile,
  get,
  int,
  load,
  loadWord,
  scalar,
  set,
  store,
  storeWord,
  vector,
  WORD_BYTES,
  when,
} from '../binary/code.js';
import { type ModuleBuilder, PARAMETER } from '../binary/module.js';
import { F64X2, I32X4, TRUNCATE_TO_I64, TYPE, V128 } from '../binary/opcodes.js';
import { GROUP_ROWS, type Vector } from '../vector/vectors.js';
import { gather } from './scatter.js';

// Four loads lead from an id to its row, and each waits for the one before. But many entities look up the same few, and
// none moves during a run. So each thread keeps what it has found, in a direct-mapped cache for each lookup:
//
//   header:  | misses | mask of an entry's number |        core zeroes it before a run
//   entry:   | id, as a double | block | row |             an empty one has the id NaN
//
// A cache has one entry until the run has had enough misses to pay for emptying the others.

const [MISSES, MASK] = [0, 4];
const [BLOCK, ROW] = [8, 12];
const ENTRY_SHIFT = 4;
const ENTRIES = 4096;
const MISSES_TO_GROW = 512;

const SCALARS: Readonly<Record<number, 'add' | 'mul' | 'shl'>> = {
  [I32X4.add]: 'add',
  [I32X4.mul]: 'mul',
  [I32X4.shl]: 'shl',
};

const wordAt = (base: Code, index: Code): Code => scalar('add', base, scalar('mul', index, int(WORD_BYTES)));

/** Finds entities' blocks and rows, one lane at a time. In vectors, most of the time would go on moving lanes in and out. */
export class LookupEncoder {
  /** Where the header is in the workspace, or -1 if nothing is looked up. */
  header = -1;
  /** By directory, where its cache is. */
  private readonly caches = new Map<Vector, number>();

  constructor(private readonly module: ModuleBuilder) {}

  /** For the start of a call. */
  begin(): Code {
    return this.header < 0 ? [] : when(scalar('eqz', this.field(MISSES)), this.empty(get(PARAMETER.workspace)));
  }

  /** For the start of a word. */
  grow(): Code {
    if (this.header < 0) return [];
    const at = this.module.local('entry');
    const end = scalar('add', get(PARAMETER.workspace), int(ENTRIES << ENTRY_SHIFT));
    const grow = [
      set(at, get(PARAMETER.workspace)),
      doWhile([this.empty(get(at)), change(at, 'add', int(1 << ENTRY_SHIFT))], scalar('ltU', get(at), end)),
      storeWord(get(PARAMETER.workspace), this.header + MASK, int(ENTRIES - 1)),
    ];
    return when(scalar('eqz', this.field(MASK)), when(scalar('ltU', int(MISSES_TO_GROW), this.field(MISSES)), grow));
  }

  /** The vector of an instruction of the kind `found block` or `found row`. */
  find(value: Vector): Code {
    const lanes = Array.from({ length: value.flat ? 1 : GROUP_ROWS }, (_, lane) => lane);
    const search = value.instruction.kind === 'found block' ? this.recall(value, lanes) : [];
    const insert = (code: Code, lane: number): Code =>
      lane === 0
        ? vector(I32X4.splat, this.lane(value, 0))
        : [vector(I32X4.replaceLane, code, this.lane(value, lane)), lane];
    return [search, lanes.reduce(insert, [])];
  }

  /** One lane of integers. An address that comes from a search is worked out without its vector, which engines then drop. */
  lane(value: Vector, wanted: number): Code {
    const { instruction, args, flat } = value;
    const lane = flat ? 0 : wanted;
    if (instruction.kind === 'found block') return get(this.localOf('block', value, lane));
    if (instruction.kind === 'found row') return get(this.localOf('row', args[0], lane));
    if (!isFromSearch(value)) return [vector(I32X4.extractLane, get(this.module.local(value, TYPE.v128))), lane];
    const { opcode, count } = instruction as { opcode: number; count?: number };
    return scalar(SCALARS[opcode], this.lane(args[0], lane), count ? int(count) : this.lane(args[1], lane));
  }

  private localOf(part: 'block' | 'row', search: Vector, lane: number): number {
    return this.module.local(`found ${part} ${search.id} ${lane}`);
  }

  private field(offset: number): Code {
    return loadWord(get(PARAMETER.workspace), this.header + offset);
  }

  private empty(entry: Code): Code {
    return [...this.caches.values()].map((cache) => store('storeF64', entry, cache, double(Number.NaN)));
  }

  private recall(value: Vector, lanes: readonly number[]): Code {
    const { module } = this;
    const [directory, low, high, hashes] = value.args;
    const read = (operand: Vector): Code => get(module.local(operand, TYPE.v128));
    if (this.header < 0) this.header = module.workspace.claim(8);
    const cache = this.caches.get(directory) ?? module.workspace.claim(ENTRIES << ENTRY_SHIFT);
    this.caches.set(directory, cache);
    const entries = module.local('entries', TYPE.v128);
    const numbers = vector(V128.and, read(hashes), vector(I32X4.splat, this.field(MASK)));
    const first = vector(I32X4.splat, get(PARAMETER.workspace));
    const entry = (lane: number): Code => [vector(I32X4.extractLane, get(entries)), lane];
    const take = (lane: number): Code => [
      set(this.localOf('block', value, lane), loadWord(entry(lane), cache + BLOCK)),
      set(this.localOf('row', value, lane), loadWord(entry(lane), cache + ROW)),
    ];
    // Two lanes may share an entry, so each is read before the next is filled.
    const oneByOne = lanes.map((lane) => {
      const id = [vector(F64X2.extractLane, read(lane < 2 ? low : high)), lane & 1];
      const isMiss = scalar('neF64', load('loadF64', entry(lane), cache), id);
      return [when(isMiss, this.search(this.lane(directory, 0), id, entry(lane), cache)), take(lane)];
    });
    const hits = [low, high].map((ids, half) =>
      vector(F64X2.eq, read(ids), gather({ kind: 'gather', offset: cache, size: 8, first: half * 2, lanes: 2 }, entry)),
    );
    const allHit = scalar('eq', vector(I32X4.bitmask, vector(V128.and, hits)), int(0b1111));
    return [
      set(entries, vector(I32X4.add, first, vector(I32X4.shl, numbers, int(ENTRY_SHIFT)))),
      value.flat ? oneByOne : when(allHit, lanes.map(take), oneByOne),
    ];
  }

  /** Fills an entry, by the steps of core's `Directory`. */
  private search(directory: Code, id: Code, entry: Code, cache: number): Code {
    const [index, slot, row, block] = ['index', 'slot', 'row', 'block'].map((key) =>
      this.module.local(`searched ${key}`),
    );
    const word = (base: Code, position: number): Code => loadWord(base, position * WORD_BYTES);
    const version = scalar('mulF64', scalar('f64FromS', word(get(slot), SLOT_VERSION)), double(INDEX_SPAN));
    const members = loadWord(wordAt(get(block), scalar('shrU', get(row), int(5))), 0);
    const page = wordAt(directory, scalar('shrU', get(row), int(PAGE_SHIFT)));
    const inRow = [
      set(block, wordAt(int(0), word(page, DIRECTORY_PAGES))),
      change(row, 'and', int(ROW_MASK)),
      storeWord(
        entry,
        cache + BLOCK,
        scalar('mul', get(block), scalar('and', scalar('shrU', members, get(row)), int(1))),
      ),
      storeWord(entry, cache + ROW, get(row)),
    ];
    const slots = word(directory, DIRECTORY_SLOTS);
    const inSlot = [
      set(slot, wordAt(int(0), scalar('add', slots, scalar('mul', get(index), int(SLOT_WORDS))))),
      set(row, word(get(slot), SLOT_ROW)),
      // A free slot's row is negative.
      when(
        scalar('ltU', get(row), int(2 ** 31)),
        when(scalar('eqF64', scalar('addF64', version, scalar('f64FromS', get(index))), id), inRow),
      ),
    ];
    return [
      storeWord(get(PARAMETER.workspace), this.header + MISSES, scalar('add', this.field(MISSES), int(1))),
      store('storeF64', entry, cache, id),
      [BLOCK, ROW].map((offset) => storeWord(entry, cache + offset, int(0))),
      set(index, scalar('and', scalar('wrap', [id, TRUNCATE_TO_I64]), int(INDEX_MASK))),
      when(scalar('ltU', get(index), word(directory, DIRECTORY_USED)), inSlot),
    ];
  }
}

function isFromSearch({ instruction, args }: Vector, depth = 4): boolean {
  if (instruction.kind === 'found block' || instruction.kind === 'found row') return true;
  const isSimple = (instruction.kind === 'plain' || instruction.kind === 'shift') && instruction.opcode in SCALARS;
  return isSimple && depth > 0 && args.some((arg) => isFromSearch(arg, depth - 1));
}
