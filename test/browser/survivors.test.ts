import type { Browser } from 'playwright-core';
import { Registry } from 'silva-ecs';
import { checksum, restore, snapshot } from 'silva-ecs/snapshot';
import { build } from 'vite';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import * as game from '../../examples/survivors/src/game/components.ts';
import { root } from '../../scripts/entries.js';
import { serveDemo } from '../support/demo.ts';
import { temporaryFolder } from '../support/package.ts';
import { describeInChromium, launchChromium, serveFolder, withPage } from './support.ts';

const PATIENCE = { timeout: 20_000 };
const SLOW = { timeout: 180_000 };

/** Without a graphics card a frame is slow, so the page draws one only when asked, and each is an eighth of a second. */
const FRAMES_ON_DEMAND = `
  let next;
  let now = 0;
  window.requestAnimationFrame = (callback) => { next = callback; };
  window.drawFrames = (count) => { while (count--) next(now += 125); };`;

const expectText = (page, selector, pattern) => expect.poll(() => page.innerText(selector), PATIENCE).toMatch(pattern);
const drawFrames = (page, count) => page.evaluate(`drawFrames(${count})`);
const stored = (page) => page.evaluate('localStorage.survivors');
const store = (page, text) => page.evaluate((text) => localStorage.setItem('survivors', text), text);

async function press(page, label, notice?) {
  await page.getByRole('button', { name: label, exact: true }).click();
  if (notice) await expectText(page, '[role=status]', notice);
}

/** Saves from the pause menu, and gives the world that the page stored. */
async function saveWorld(page) {
  await page.evaluate('localStorage.clear()');
  await press(page, 'Save', /Saved/);
  const registry = new Registry();
  restore(registry, Buffer.from(await stored(page), 'latin1'), game);
  return registry;
}

describeInChromium('survivors', () => {
  let browser: Browser;

  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  const open = (url, use) =>
    withPage(browser, 'about:blank', async (page) => {
      const errors = [];
      page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
      await page.addInitScript(FRAMES_ON_DEMAND);
      await page.setViewportSize({ width: 640, height: 360 });
      await page.goto(url, SLOW);
      await page.waitForSelector('h1', SLOW);
      await use(page);
      expect(errors).toEqual([]);
    });

  it('is played, paused, saved and loaded under `npm run demo`', SLOW, async () =>
    open(await serveDemo(), async (page) => {
      const { keyboard } = page;
      await expectText(page, 'footer', /21 of 22 systems compiled · \d+ threads/);
      await press(page, 'Load', /no saved game/);
      await press(page, 'Play');
      await keyboard.down('d');
      await keyboard.down('ArrowUp');
      await drawFrames(page, 9);
      await keyboard.press('Space');
      await drawFrames(page, 4);
      await keyboard.press('Escape');
      await expectText(page, 'h1', /paused/i);

      const world = await saveWorld(page);
      const save = await stored(page);
      const { x, z } = world.singleton(game.Focus);
      const { kills } = world.singleton(game.Score);
      expect(x).toBeGreaterThan(8);
      expect(z).toBeCloseTo(-x);
      expect(kills).toBeGreaterThan(0);
      expect(world.count(game.Enemy)).toBeGreaterThan(19_900);
      expect(world.count(game.Nova)).toBe(1);
      const shownKills = () => page.innerText('[name=Kills]').then((text) => Number(text.replace(',', '')));
      expect(await shownKills()).toBe(kills);

      await drawFrames(page, 2);
      expect(checksum(await saveWorld(page))).toBe(checksum(world));

      await press(page, 'Resume');
      await drawFrames(page, 4);
      await keyboard.press('p');
      await expect.poll(shownKills).toBeGreaterThan(kills);
      const later = await saveWorld(page);
      await store(page, save.slice(0, -100));
      await press(page, 'Load', /Nothing was loaded.*damaged/);
      expect((await stored(page)).length).toBe(save.length - 100);
      expect(checksum(await saveWorld(page))).toBe(checksum(later));

      await store(page, save);
      await press(page, 'Quit');
      await press(page, 'Load', /Loaded/);
      await expect.poll(shownKills).toBe(kills);
      expect(checksum(await saveWorld(page))).toBe(checksum(world));

      const [player] = world.view(game.Player).entities();
      world.patch(player, game.Health, { points: 0 });
      await store(page, Buffer.from(snapshot(world)).toString('latin1'));
      await press(page, 'Load', /Loaded/);
      await press(page, 'Resume');
      await drawFrames(page, 1);
      await expectText(page, 'h1', /overrun/i);
      await keyboard.press('Enter');
      await expect.poll(shownKills).toBe(0);
    }),
  );

  it('still compiles after `vite build`, and runs on a host that does not isolate it', SLOW, async () => {
    const outDir = temporaryFolder();
    await build({ root: `${root}examples/survivors`, build: { outDir }, logLevel: 'error' });
    const site = await serveFolder(outDir);
    onTestFinished(() => site.close());
    await open(site.url, async (page) => {
      await expectText(page, 'footer', /21 of 22 systems compiled · one thread, because .*Cross-Origin-Opener-Policy/);
      await press(page, 'Play');
      await drawFrames(page, 10);
      await expectText(page, '[name=Time]', '0:01');
    });
  });
});
