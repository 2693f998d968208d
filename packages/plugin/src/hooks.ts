import { type Loaded, transformLoaded } from './hosts/node.js';

/** For versions of Node that run hooks on a thread of their own. */
export async function load(
  url: string,
  context: object,
  next: (url: string, context: object) => Promise<Loaded>,
): Promise<Loaded> {
  return transformLoaded(url, await next(url, context));
}
