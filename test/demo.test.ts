import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { describeInChromium, launchChromium, withPage } from './browser/support.ts';
import { serveDemo } from './support/demo.ts';

const PATIENCE = { timeout: 40_000 };
const SLOW = { timeout: 180_000 };

/** Without a graphics card a frame is slow, so the page draws one only when asked. */
const FRAMES_ON_DEMAND = `
  let next;
  let now = 0;
  window.requestAnimationFrame = (callback) => { next = callback; };
  window.drawFrame = () => { next(now += 16); return document.querySelector('canvas').toDataURL(); };`;

/** Runs a frame and returns the canvas, which is drawn afresh from the columns, also while paused. */
const picture = (page) => page.evaluate('drawFrame()');

async function moves(page) {
  const before = await picture(page);
  return before !== (await picture(page));
}

const expectText = (page, selector, pattern) => expect.poll(() => page.innerText(selector), PATIENCE).toMatch(pattern);

it.each([
  [[], 'same-origin'],
  [['--no-isolation'], null],
])('serves survivors by default, and with the flags %j its opener policy is %s', async (flags, policy) => {
  const response = await fetch(await serveDemo(...flags));
  expect(await response.text()).toContain('<title>Survivors</title>');
  expect(response.headers.get('Cross-Origin-Opener-Policy')).toBe(policy);
});

describeInChromium('the demo', () => {
  let browser: Browser;

  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  const play = (flags, use) =>
    withPage(browser, 'about:blank', async (page) => {
      await page.addInitScript(FRAMES_ON_DEMAND);
      await page.setViewportSize({ width: 960, height: 400 });
      await page.goto(await serveDemo('boids', ...flags));
      await page.click('#play');
      await use(page);
    });

  it('moves, stops and moves as it is played, paused and resumed', SLOW, () =>
    play([], async (page) => {
      await expectText(page, '#status', /^50,000 boids on \d+ threads/);
      expect(await moves(page)).toBe(true);
      await expectText(page, '#overlay', /Steer\s+simd.*Accelerate\s+simd.*Move\s+simd.*building indexes.*worker 1/s);
      await page.click('#pause');
      expect(await moves(page)).toBe(false);
      await page.click('#resume');
      expect(await moves(page)).toBe(true);
      await page.click('#pause');
      await page.click('#quit');
      expect(await page.isVisible('#play')).toBe(true);
    }),
  );

  it('follows its controls, and keeps the flock when the compiler changes', SLOW, () =>
    play([], async (page) => {
      await page.fill('#boids', '10000');
      await page.fill('#workers', '2');
      await expectText(page, '#status', /^10,000 boids on 3 threads/);
      await page.click('#pause');
      const before = await picture(page);
      await page.uncheck('#simd');
      await page.fill('#workers', '0');
      await expectText(page, '#status', /on one thread/);
      expect((await picture(page)) === before).toBe(true);
      await page.click('#resume');
      expect(await moves(page)).toBe(true);
      await expectText(page, '#overlay', /Move\s+js/);
    }),
  );

  it('runs without isolation, and says why it has one thread', SLOW, () =>
    play(['--no-isolation'], async (page) => {
      await expectText(page, '#status', /one thread, because .*Cross-Origin-Opener-Policy/);
      expect(await moves(page)).toBe(true);
    }),
  );

  it('plays asteroids, pauses, saves, and loads the same picture after a reload', SLOW, async () =>
    withPage(browser, await serveDemo('asteroids'), async (page) => {
      const { keyboard } = page;
      const canvasAfterFrames = async () => {
        for (let frame = 0; frame < 3; frame++) await page.evaluate('new Promise(requestAnimationFrame)');
        return page.evaluate('document.querySelector("canvas").toDataURL()');
      };
      await expectText(page, '#heading', /asteroids/i);
      await expectText(page, '#engine', /workers: 1 · SIMD systems: [1-9]/);
      await keyboard.press('Enter');
      await keyboard.down('Space');
      await keyboard.down('ArrowRight');
      await expectText(page, '#score', /^[1-9]/);

      await keyboard.press('p');
      await expectText(page, '#heading', /paused/i);
      const paused = await canvasAfterFrames();
      const score = await page.innerText('#score');
      expect((await canvasAfterFrames()) === paused).toBe(true);
      await keyboard.press('s');
      await expectText(page, '#notice', /Saved/);
      await keyboard.press('p');
      expect((await canvasAfterFrames()) === paused).toBe(false);

      await page.reload();
      await expectText(page, '#heading', /asteroids/i);
      await keyboard.press('l');
      await expectText(page, '#notice', /Loaded/);
      expect(await page.innerText('#score')).toBe(score);
      expect((await canvasAfterFrames()) === paused).toBe(true);
    }),
  );
});
