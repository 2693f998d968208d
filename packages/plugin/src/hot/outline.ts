// A hot swap never runs a module again. The page evaluates the edited parts inside the module that it already has, so all
// state exists once. The dev server describes each version of a module by an outline, and each page compares outlines
// for itself, because two tabs may have loaded different versions.

/** A variable and the static members after it, such as `['tuning', 'pull']`. */
export type Path = readonly string[];

/** A piece of a module that can be evaluated again without any effect. */
export interface Part {
  readonly hash: string;
  /** The module's variables, and the globals, that it names. */
  readonly uses: readonly Path[];
}

/** A function or constant of the module, or one property of a constant's literal. */
export interface Definition extends Part {
  readonly path: Path;
  /** A container is an empty object or array. Its properties are the definitions that follow it. */
  readonly kind: 'function' | 'value' | 'container';
}

/** Any other statement, without the systems in it. What it did when the page loaded cannot be done again. */
export interface Statement extends Part {
  readonly declares: readonly string[];
}

/** An export of the module with that id, or with the name `*`, its namespace. */
export interface Link {
  readonly id: string;
  readonly name: string;
}

export interface Outline {
  readonly id: string;
  /** Calls of `system` and `chunkSystem`, and the functions of exclusive systems, in the order of the text. */
  readonly systems: readonly Part[];
  readonly definitions: readonly Definition[];
  readonly statements: readonly Statement[];
  /** The variables that the module never assigns to after their declaration. */
  readonly constants: readonly string[];
  readonly imports: readonly (readonly [local: string, link: Link])[];
  readonly exports: readonly (readonly [name: string, target: string | Link])[];
  /** The modules of `export *`. */
  readonly stars: readonly string[];
  /** The modules of `import()`. */
  readonly lazy: readonly string[];
  /** Whether running it again would make a second registry, or a second definition of a component. */
  readonly makesWorld: boolean;
  /** Whether it accepts Vite's own updates, as a module of React components does. */
  readonly acceptsUpdates: boolean;
}

/** A new version of a module. */
export interface Edit {
  readonly serial: number;
  readonly outline: Outline;
  /** The expression for each of the outline's systems and definitions. */
  readonly code: { readonly systems: readonly string[]; readonly definitions: readonly string[] };
  /** The modules that are imported by code which has no outline. */
  readonly exposed: readonly string[];
}

/** A page's reply to an edit: the modules that Vite should update in its usual way. */
export interface Reply {
  readonly serial: number;
  readonly update: readonly string[];
}

export const EDIT_EVENT: string = 'silva-ecs:edit';
export const REPLY_EVENT: string = 'silva-ecs:reply';
/** Stands for the library in links, wherever it resolves to. */
export const CORE: string = 'silva-ecs';
