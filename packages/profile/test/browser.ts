import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll } from 'vitest';
import { root } from '../../../scripts/entries.js';
import { launchChromium, type Site, serveFolder, withPage } from '../../../test/browser/support.ts';
import { temporaryFolder } from '../../../test/support/package.ts';

export const NAME = `"'></title></style><img src=x onerror=ran=1>`;

const APP = `
  import { component, f32, others, Registry, system } from 'silva-ecs';
  import { mountOverlay, Profiler } from 'silva-ecs/profile';
  const name = ${JSON.stringify(NAME)};
  const Data = component(name, { x: f32 });
  const registry = new Registry();
  registry.createMany(50000, Data);
  registry.addSystem(system(name, [Data], () => {}));
  registry.addSystem(system('Next', [Data], (data) => { data.x++; }));
  const profiler = new Profiler(registry);
  const Count = system('Count', [others(Data)], () => {});

  // Forty systems in a chain, on a clock that only they move. Two updates in three have no fixed step.
  function game() {
    let now = 0;
    performance.now = () => now;
    const registry = new Registry({ fixedStep: 3 });
    registry.createMany(10, Data);
    const taking = (name, ms) => system(name, [Data], (data) => { data.x++; now += ms / 10; });
    registry.addSystem(taking('Physics', 30), { phase: 'fixed' });
    for (let n = 1; n < 40; n++) registry.addSystem(taking('ALongNameWithNoPlaceToBreak'.repeat(n % 4) + n, n / 780));
    const profiler = new Profiler(registry);
    for (let frame = 0; frame < 60; frame++) registry.update(1);
    return profiler;
  }
  Object.assign(window, { game, mountOverlay, Count, registry, profiler, overlay: mountOverlay(profiler, document.body) });`;

/** Serves the app for the suite that calls it. Returns a function that opens the app in a new page. */
export function servedApp() {
  let browser: Browser;
  let site: Site;

  beforeAll(async () => {
    const folder = temporaryFolder();
    await build({
      stdin: { contents: APP, resolveDir: root },
      bundle: true,
      logLevel: 'error',
      outfile: join(folder, 'app.js'),
    });
    writeFileSync(
      join(folder, 'index.html'),
      '<!doctype html><meta charset="utf-8"><body><script src="app.js"></script>',
    );
    [browser, site] = await Promise.all([launchChromium(), serveFolder(folder)]);
  });
  afterAll(() => Promise.all([browser?.close(), site?.close()]));

  return (use) => withPage(browser, site.url, use);
}
