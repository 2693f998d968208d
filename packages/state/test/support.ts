import { State, StateMachine } from 'silva-ecs/state';

export type Hook = 'enter' | 'exit' | 'pause' | 'resume' | 'update';

/** A machine, and states that log each hook and then run the test's code for it. */
export function stage() {
  const log: string[] = [];
  class Logged extends State {
    constructor(
      readonly name: string,
      readonly code: Partial<Record<Hook, (state: Logged) => void>>,
    ) {
      super();
    }
    enter() {
      this.note('enter');
    }
    exit() {
      this.note('exit');
    }
    pause() {
      this.note('pause');
    }
    resume() {
      this.note('resume');
    }
    update() {
      this.note('update');
    }
    note(hook: Hook) {
      log.push(`${this.name}.${hook}`);
      this.code[hook]?.(this);
    }
  }
  return {
    machine: new StateMachine(),
    log,
    state: (name: string, code: Logged['code'] = {}) => new Logged(name, code),
    /** What was logged since the last call. */
    taken: () => log.splice(0).join(' '),
  };
}

export function codeOf(call: () => unknown): string | undefined {
  try {
    call();
  } catch (error) {
    return (error as { code?: string }).code ?? String(error);
  }
  return undefined;
}

export function fail(message: string): () => never {
  return () => {
    throw new Error(message);
  };
}
