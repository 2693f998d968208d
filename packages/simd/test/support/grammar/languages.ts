import { commands, rareEvents, uncompiledCommands } from './commands.js';
import { hazards } from './hazards.js';
import { helpers } from './helpers.js';
import { indices } from './indices.js';
import { lookups, writtenLookups } from './lookups.js';
import { loops } from './loops.js';
import { math } from './math.js';
import { objects } from './objects.js';
import { outerValues, scratch } from './outer.js';
import type { Language } from './program.js';
import { searches } from './searches.js';
import { singletonWrites, sums } from './singletons.js';
import { failures } from './statements.js';

const OUTER = [helpers, objects, outerValues, scratch];
const APART = [helpers, objects, outerValues, loops, indices, lookups, math];
const STORED = [...APART, commands, sums, failures];
const SPLIT = [...STORED, scratch];
const WHOLE = [...SPLIT, searches, writtenLookups, singletonWrites];

export const LANGUAGES = {
  /** Arithmetic and branches on one row. */
  plain: { features: [], always: [rareEvents] },
  outer: { features: OUTER },
  /** No row can see what another does. */
  rows: { features: APART },
  /** All results go to fields, whose types say how precise they must be. */
  stored: { features: STORED },
  /** Most of these are split between threads. */
  split: { features: SPLIT },
  whole: { features: WHOLE },
  /** The compiler may refuse these. */
  hazards: { features: [...OUTER, rareEvents, loops, indices], always: [hazards] },
  partial: { features: WHOLE, always: [uncompiledCommands] },
} satisfies Record<string, Language>;
