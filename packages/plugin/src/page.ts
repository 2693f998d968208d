// The page's half of hot swapping. Vite's dev server serves it, and no build includes it. See hot/outline.ts.

import type { Registry } from '../../core/src/index.js';
import { EDIT_EVENT, type Edit, type Outline, REPLY_EVENT, type Reply } from './hot/outline.js';
import { belongsToGame } from './page/links.js';
import { type Evaluate, LiveModule, modules } from './page/module.js';
import { canLink, planSwap } from './page/plan.js';
import { swap } from './page/swap.js';
import { isBetweenFrames, watchRegistries } from './page/systems.js';

export { trackSystem } from './page/systems.js';

/** The part of `import.meta.hot` that is used here. */
interface Channel {
  on(event: string, listener: (edit: Edit) => void): void;
  send(event: string, reply: Reply): void;
}

const RETRY_MILLISECONDS = 10;

const waiting: Edit[] = [];
let channel: Channel | undefined;
let library: object | undefined;
let isReloading = false;

function reload(id: string, reason: string): void {
  if (!isReloading) console.info(`[silva-ecs] Reloading for ${id}, because ${reason}.`);
  isReloading = true;
  location.reload();
}

/** Called by each module before its first statement. */
export function track(version: string, evaluator: Evaluate, core?: { Registry: typeof Registry }): void {
  // Workers take no edits.
  if (!globalThis.document) return;
  const [outline, code]: [Outline, Edit['code']] = JSON.parse(version);
  const earlier = modules.get(outline.id);
  if (earlier && belongsToGame(earlier)) reload(outline.id, 'it has run again, and the game holds its first copy');
  modules.set(outline.id, new LiveModule(outline, code, evaluator));
  library ??= core;
  if (core) watchRegistries(core.Registry, takeEdits);
}

/** Returns the modules that Vite should update. */
function take({ outline, code, exposed }: Edit): readonly string[] {
  const module = modules.get(outline.id);
  if (!module) return [outline.id];
  if (!belongsToGame(module)) {
    if (!canLink(outline)) throw new Error('it imports an export that the page did not load with');
    return [outline.id];
  }
  const before = module.outline;
  module.outline = outline;
  module.code = code;
  const plan = planSwap(module, before, exposed);
  swap(plan, library);
  console.info(`[silva-ecs] Swapped ${outline.id}.`);
  return plan.update;
}

/** Takes the edits that have arrived, unless a frame is under way: it must see one version from start to end. */
function takeEdits(): void {
  while (waiting.length > 0 && !isReloading && isBetweenFrames()) {
    const edit = waiting.shift() as Edit;
    try {
      channel?.send(REPLY_EVENT, { serial: edit.serial, update: take(edit) });
    } catch (error) {
      reload(edit.outline.id, error instanceof Error ? error.message : String(error));
    }
  }
}

function takeEditsSoon(): void {
  takeEdits();
  if (waiting.length > 0 && !isReloading) setTimeout(takeEditsSoon, RETRY_MILLISECONDS);
}

export function connect(hot: Channel): void {
  channel = hot;
  hot.on(EDIT_EVENT, (edit) => {
    // Tells the server that this page has the edit in hand.
    hot.send(REPLY_EVENT, { serial: edit.serial, update: [] });
    // Vite closes the overlay of a mended error only for updates of its own.
    for (const overlay of document.querySelectorAll<Element & { close(): void }>('vite-error-overlay')) overlay.close();
    waiting.push(edit);
    takeEditsSoon();
  });
}
