import { readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

const slashed = (path: string): string => path.replaceAll('\\', '/');

export const isDependency = (path: string): boolean => slashed(path).includes('/node_modules/');

/** A module's file, from an id that may have a query. */
export const pathOf = (id: string): string => id.replace(/\?.*/s, '');

const roots = new Map<string, string | undefined>();

/** The folder of the copy of silva-ecs that `folder` is in. A linked copy has no telling path. */
function ownRoot(folder: string): string | undefined {
  if (roots.has(folder)) return roots.get(folder);
  let root: string | undefined;
  try {
    root = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).name === 'silva-ecs' ? folder : undefined;
  } catch {
    root = dirname(folder) === folder ? undefined : ownRoot(dirname(folder));
  }
  roots.set(folder, root);
  return root;
}

/** Whether a module may get records. The library and what it runs on never do, nor what Vite has bundled beforehand. */
export function isWanted(id: string, exclude?: RegExp): boolean {
  const path = slashed(pathOf(id));
  if (id.startsWith('\0') || /\/node_modules\/(acorn|comlink|vite|\.vite\w*)\//.test(path)) return false;
  if (exclude && path.search(exclude) >= 0) return false;
  const root = ownRoot(dirname(path));
  return !root || !/^(dist|packages\/\w+\/src)\//.test(slashed(relative(root, path)));
}
