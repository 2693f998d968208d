import assert from 'node:assert/strict';
import { ascending } from '../support.js';

/** What a program knows from an observer's reports, and so what the next report must be. */
export class Ledger {
  /** Who matched at the last call of each kind. */
  last = {};
  /** Whether each entity's latest report was an entry. Those that matched at the start count as reported. */
  believed;

  constructor(observer, matches) {
    this.observer = observer;
    this.start = matches;
    this.believed = new Set(matches);
  }

  /** Makes a call while `now` are the matches. */
  check(call, now) {
    const isEntry = call === 'entered';
    const usesBoth = this.last[isEntry ? 'exited' : 'entered'] !== undefined;
    const known = usesBoth ? this.believed : (this.last[call] ?? this.start);
    const [from, to] = isEntry ? [known, now] : [now, known];
    const reported = this.observer[call]();
    assert.deepEqual(ascending(reported), ascending([...to].filter((e) => !from.has(e))));
    for (const e of reported) this.believed[isEntry ? 'add' : 'delete'](e);
    this.last[call] = now;
  }
}
