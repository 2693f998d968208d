import { expectFunction, SilvaError } from '../../base/src/index.js';
import type { Hooks } from './hooks.js';
import type { StateMachine } from './machine.js';

// Symbols keep the bookkeeping clear of a subclass's own fields. They are registered, so a machine accepts a state
// from another copy of the library.
/** @internal */
export const MACHINE = /* @__PURE__ */ Symbol.for('silva-ecs.state.machine');
/** @internal */
export const CLAIMS = /* @__PURE__ */ Symbol.for('silva-ecs.state.claims');
/** @internal */
export const CLEAN_UPS = /* @__PURE__ */ Symbol.for('silva-ecs.state.cleanUps');

/** @internal */
export function nameOf(state: State): string {
  return state.constructor.name || 'The state';
}

export interface State extends Hooks {}

/** The base class of states. A subclass declares any of `enter`, `exit`, `pause`, `resume` and `update`. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the interface adds only optional members.
export class State {
  /** @internal */
  declare [MACHINE]: StateMachine | undefined;
  /** @internal Times that a machine has accepted the state, less times that it has left. */
  declare [CLAIMS]: number;
  /** @internal */
  declare [CLEAN_UPS]: (() => void)[] | undefined;

  constructor() {
    this[MACHINE] = undefined;
    this[CLAIMS] = 0;
    this[CLEAN_UPS] = undefined;
  }

  /** The machine that the state was last given to. Throws `STATE_DETACHED` before then, as in a constructor. */
  get machine(): StateMachine {
    const machine = this[MACHINE];
    if (machine) return machine;
    throw new SilvaError('STATE_DETACHED', `${nameOf(this)} has no machine yet. Use this.machine in enter() or later.`);
  }

  /** Runs `cleanUp` once, after the state's `exit`. Clean-ups run last first. Refused once the state has left. */
  onExit(cleanUp: () => void): void {
    expectFunction(cleanUp, 'onExit()');
    if (this[MACHINE] && this[CLAIMS] === 0) {
      throw new SilvaError(
        'STATE_DETACHED',
        `${nameOf(this)} has left its machine, so this clean-up would not run. Check machine.has(this) first.`,
      );
    }
    this[CLEAN_UPS] ??= [];
    this[CLEAN_UPS].push(cleanUp);
  }
}
