import { State } from 'silva-ecs/state';

/** A state that has a screen. The style sheet shows the one that the body names. */
export abstract class Screen extends State {
  protected abstract readonly name: string;

  /** The player pressed Space, or the screen's main button. */
  abstract advance(): void;

  enter(): void {
    document.body.dataset.screen = this.name;
  }

  resume(): void {
    this.enter();
  }
}

/** The bottom of the stack. It is there again when Playing pops. */
export class Title extends Screen {
  protected readonly name = 'title';

  advance(): void {
    this.machine.push(new Playing());
  }
}

export class Playing extends Screen {
  protected readonly name = 'playing';

  advance(): void {
    this.machine.push(new Paused());
  }
}

/** Covers Playing. The systems run only while some other state is on top. */
export class Paused extends Screen {
  protected readonly name = 'paused';

  advance(): void {
    this.machine.pop();
  }

  quit(): void {
    const { machine } = this;
    machine.pop();
    machine.pop();
  }
}
