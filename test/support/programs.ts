import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, it } from 'vitest';

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** A program that tests need and npm does not install. */
export interface Program {
  readonly path: string | undefined;
  /** What to say if there is no `path`. */
  readonly absence: string;
}

/** The program that the environment's `variable` names if it is set, and otherwise the first of `names` on `PATH`. */
export function findProgram(variable: string, ...names: string[]): Program {
  const { [variable]: chosen, PATH = '' } = process.env;
  const onPath = PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const absence = names.length > 0 ? `Put ${names[0]} on PATH, or set ${variable}.` : `Set ${variable}.`;
  return { path: (chosen ? [chosen] : onPath).find(isExecutable), absence };
}

/** `describe`, for tests that need a program. Without it they fail under CI, and elsewhere are skipped with a notice. */
export function describeWith({ path, absence }: Program, name: string, body: (path: string) => void): void {
  if (path) {
    describe(name, () => body(path));
  } else if (process.env.CI === 'true') {
    it(name, () => {
      throw new Error(absence);
    });
  } else {
    // Vitest hides the console of a file in which nothing runs.
    process.stderr.write(`Skipped the tests "${name}". ${absence}\n`);
    describe.skip(name, () => body(''));
  }
}
