import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { root } from '../../../../scripts/entries.js';
import {
  describeInChromium,
  launchChromium,
  type Site,
  serveFolder,
  withPage,
} from '../../../../test/browser/support.ts';
import { temporaryFolder } from '../../../../test/support/package.ts';

const NAME = `"'></title></style><img src=x onerror=ran=1>`;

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
  Object.assign(window, { Count, registry, profiler, overlay: mountOverlay(profiler, document.body) });`;

describeInChromium('in a browser', () => {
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

  it('the overlay follows the frames, shows a name as text, and leaves when disposed', () =>
    withPage(browser, site.url, async (page) => {
      expect(await page.innerText('.silva-overlay')).toContain('Waiting');
      await page.evaluate('registry.update()');
      await page.getByText(NAME).waitFor();
      await page.evaluate('registry.addSystem("Later", () => {}); registry.update()');
      await page.getByText('Later').waitFor();
      expect(await page.innerText('.silva-overlay')).not.toContain('building indexes');
      await page.evaluate('registry.addSystem(Count); registry.update()');
      await page.getByText('building indexes').waitFor();
      expect(await page.locator('img').count()).toBe(0);
      await page.evaluate('overlay.dispose()');
      expect(await page.locator('.silva-overlay').count()).toBe(0);
    }));

  it('the page loads nothing, switches between frames, and shows names as text', () =>
    withPage(browser, site.url, async (page) => {
      const html = await page.evaluate(`registry.update(); profiler.html({ title: ${JSON.stringify(NAME)} })`);
      await page.setContent(html);
      expect(await page.locator('img, script, link, [src], [href], [onerror]').count()).toBe(0);
      expect(await page.innerText('h1')).toBe(NAME);
      expect(await page.locator('td:first-child').allInnerTexts()).toEqual([NAME, 'Next']);
      expect(await page.innerText('.advice')).toContain(`both write ${NAME}`);
      expect([await page.locator('.node').count(), await page.locator('.edge').count()]).toEqual([2, 1]);
      await page.click('label[for=Slowest]');
      const shown = await Promise.all((await page.locator('.lanes').all()).map((lanes) => lanes.isVisible()));
      expect(shown).toEqual([false, true, false]);
    }));
});
