import { describeValue, refuseSecond, SilvaError } from '../../base/src/index.js';
import { CLAIMS, CLEAN_UPS, MACHINE, nameOf, State } from './state.js';

/** One level of a stack. Frames never change, so a top frame stands for a whole stack, and a transition is its goal. */
interface Frame {
  readonly state: State;
  readonly below: Stack;
  readonly depth: number;
}

type Stack = Frame | undefined;

/** The first error of a run of hooks, boxed because `undefined` can be thrown. */
type Failure = { readonly error: unknown } | undefined;

/** A state, or a class of states. */
type Matcher = State | (abstract new (...args: never) => State);

// States that start each other without end would otherwise hang, or overflow the call stack in mid-transition.
const MAX_WAITING = 100_000;
const MAX_NESTING = 256;

function isState(value: unknown): value is State {
  return typeof value === 'object' && value !== null && CLAIMS in value;
}

function checkMatcher(call: string, matcher: Matcher): void {
  if (typeof matcher === 'function' ? matcher.prototype : isState(matcher)) return;
  throw new SilvaError('INVALID_ARGUMENT', `${call}() takes a state or its class, not ${describeValue(matcher)}.`);
}

/** Refuses a second state or class of states, which the call would ignore. */
function expectOneState(call: string, first: Matcher, second: unknown, third: unknown): void {
  const isMatcher = typeof second === 'function' ? second.prototype instanceof State : isState(second);
  if (isMatcher) refuseSecond(`${call}()`, 'state', first, second, third);
}

function matches(state: State, matcher: Matcher): boolean {
  return typeof matcher === 'function' ? state instanceof matcher : state === matcher;
}

function holds(stack: Stack, matcher: Matcher): boolean {
  for (let frame = stack; frame; frame = frame.below) if (matches(frame.state, matcher)) return true;
  return false;
}

/**
 * A stack of states, of which the top one runs. Transitions happen in call order, and no state exits while a hook is
 * running. When a hook throws, every accepted transition still completes, and then the first error is rethrown.
 */
export class StateMachine {
  #top: Stack;
  /** The stack once every accepted transition is done. Calls are checked against it, so none can fail later. */
  #planned: Stack;
  /** Transitions that wait for the outermost hook to return. */
  #queue: Stack[] | undefined;
  /** Accepted transitions that have yet to put their goal on top: those queued, and one in its exits or pause. */
  #unsettled = 0;
  /** Hooks and clean-ups on the call stack. */
  #nesting = 0;

  /** The top state, or `undefined` when the stack is empty. */
  get current(): State | undefined {
    return this.#top?.state;
  }

  /** The number of states on the stack. */
  get depth(): number {
    return this.#top?.depth ?? 0;
  }

  /** Whether the top state is this one, or an instance of this class. A paused state does not count. */
  isIn(stateOrClass: Matcher): boolean;
  isIn(stateOrClass: Matcher, second?: unknown, third?: unknown): boolean {
    expectOneState('isIn', stateOrClass, second, third);
    checkMatcher('isIn', stateOrClass);
    return this.#top !== undefined && matches(this.#top.state, stateOrClass);
  }

  /** Whether this state, or an instance of this class, is anywhere on the stack. Takes time linear in the depth. */
  has(stateOrClass: Matcher): boolean;
  has(stateOrClass: Matcher, second?: unknown, third?: unknown): boolean {
    expectOneState('has', stateOrClass, second, third);
    checkMatcher('has', stateOrClass);
    return holds(this.#top, stateOrClass);
  }

  /** Pauses the top state and enters `state` above it: at once, unless an earlier transition has yet to happen. */
  push(state: State): void;
  push(state: State, second?: unknown, third?: unknown): void {
    expectOneState('push', state, second, third);
    this.#request(this.#frame('push', state, this.#planned), this.#unsettled === 0);
  }

  /** Exits the top state and resumes the one beneath. From a hook, it waits until the hook returns. */
  pop(): void {
    if (!this.#planned) {
      throw new SilvaError(
        'STATE_STACK_EMPTY',
        'pop() has no state to remove, counting transitions that are waiting. Pop once for each push, or use clear().',
      );
    }
    this.#request(this.#planned.below);
  }

  /** Exits the top state, if any, and enters `state` in its place. From a hook, it waits until the hook returns. */
  replace(state: State): void {
    this.#request(this.#frame('replace', state, this.#planned?.below));
  }

  /** Exits every state, top first, and enters `state`. From a hook, it waits until the hook returns. */
  changeState(state: State): void {
    this.#request(this.#frame('changeState', state, undefined));
  }

  /** Exits every state, top first. From a hook, it waits until the hook returns. */
  clear(): void {
    this.#request(undefined);
  }

  /** Updates the top state, then makes the transitions that it asked for. Returns whether any state is left. */
  update(dt = 0): boolean {
    if (!Number.isFinite(dt)) {
      throw new SilvaError('INVALID_ARGUMENT', `update() takes a finite number as dt, not ${describeValue(dt)}.`);
    }
    const state = this.#top?.state;
    if (!state) return false;
    if (this.#nesting > 0) {
      throw new SilvaError(
        'STATE_REENTRANT',
        `update() was called from a hook of the same machine, in ${nameOf(state)}. Call it from the main loop only.`,
      );
    }
    let failure: Failure;
    this.#nesting++;
    try {
      state.update?.(dt);
    } catch (error) {
      failure = { error };
    }
    this.#nesting--;
    this.#finish(failure);
    return this.#top !== undefined;
  }

  /** A frame for `state` on top of `below`, if it may go there. */
  #frame(call: string, state: State, below: Stack): Frame {
    if (!isState(state)) {
      throw new SilvaError(
        'INVALID_ARGUMENT',
        `${call}() takes an instance of State, such as new Playing(), not ${describeValue(state)}.`,
      );
    }
    if (state[CLAIMS] > 0 && (state[MACHINE] !== this || holds(below, state))) {
      const where = state[MACHINE] === this ? "this machine's stack" : "another machine's stack";
      throw new SilvaError('STATE_IN_USE', `${nameOf(state)} is already on ${where}. Give ${call}() a new instance.`);
    }
    return { state, below, depth: (below?.depth ?? 0) + 1 };
  }

  #request(goal: Stack, evenInHook = false): void {
    if (this.#nesting >= MAX_NESTING || this.#queue?.length === MAX_WAITING) {
      throw new SilvaError(
        'STATE_LOOP',
        `States keep starting transitions from their hooks, now in ${nameOf(this.current as State)}: the limits are ` +
          `${MAX_NESTING} nested and ${MAX_WAITING} in a row. Move one of the transitions into update().`,
      );
    }
    if (goal && goal !== this.#planned?.below) {
      goal.state[MACHINE] = this;
      goal.state[CLAIMS]++;
    }
    this.#planned = goal;
    this.#unsettled++;
    if (this.#nesting === 0 || evenInHook) {
      this.#finish(this.#moveTo(goal, undefined));
    } else {
      this.#queue ??= [];
      this.#queue.push(goal);
    }
  }

  /** Makes the waiting transitions, unless a hook is still running, and throws the first error. */
  #finish(failure: Failure): void {
    if (this.#queue && this.#nesting === 0) {
      // The loop also reaches what its own hooks append.
      for (const goal of this.#queue) failure = this.#moveTo(goal, failure);
      this.#queue = undefined;
    }
    if (failure) throw failure.error;
  }

  #moveTo(goal: Stack, failure: Failure): Failure {
    // Only a pop aims at a frame that is already on the stack.
    const enters = goal !== undefined && goal !== this.#top?.below;
    const kept = enters ? goal.below : goal;
    if (this.#top && this.#top === kept) failure = this.#run(this.#top.state, 'pause', failure);
    for (; this.#top && this.#top !== kept; this.#top = this.#top.below) {
      const { state } = this.#top;
      failure = this.#run(state, 'exit', failure);
      for (let cleanUp = state[CLEAN_UPS]?.pop(); cleanUp; cleanUp = state[CLEAN_UPS]?.pop()) {
        failure = this.#run(state, cleanUp, failure);
      }
      state[CLAIMS]--;
    }
    this.#top = goal;
    this.#unsettled--;
    return goal ? this.#run(goal.state, enters ? 'enter' : 'resume', failure) : failure;
  }

  #run(state: State, code: 'enter' | 'exit' | 'pause' | 'resume' | (() => void), failure: Failure): Failure {
    this.#nesting++;
    try {
      if (typeof code === 'function') code();
      else state[code]?.();
    } catch (error) {
      failure ??= { error };
    }
    this.#nesting--;
    return failure;
  }
}
