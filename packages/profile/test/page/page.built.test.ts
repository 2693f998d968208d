import { expect, it } from 'vitest';
import { describeInChromium } from '../../../../test/browser/support.ts';
import { NAME, servedApp } from '../browser.ts';

describeInChromium('the page', () => {
  const withApp = servedApp();

  it('gives each of forty systems its own colour, a bar by its time, and a place within any width', () =>
    withApp(async (page) => {
      await page.setContent(await page.evaluate('game().html()'));
      const bars = await page.$$eval('td .bar i', (all) =>
        all.map(({ style }) => ({ colour: style.background, width: Number.parseFloat(style.width) })),
      );
      expect(new Set(bars.map(({ colour }) => colour)).size).toBe(40);
      expect([bars[0].width, bars[39].width]).toEqual([100, 0.5]);
      expect(await page.innerText('label[for=Typical]')).toContain('31.0 ms');
      for (const width of [320, 700, 1400]) {
        await page.setViewportSize({ width, height: 800 });
        const edges = await page.$$eval('.node', (all) => all.map((node) => node.getBoundingClientRect().right));
        expect(edges).toHaveLength(40);
        expect(Math.max(...edges)).toBeLessThan(width);
        expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width);
      }
    }));

  it('loads nothing, switches between frames, and shows names as text', () =>
    withApp(async (page) => {
      const html = await page.evaluate(`registry.update(); profiler.html({ title: ${JSON.stringify(NAME)} })`);
      await page.setContent(html);
      expect(await page.locator('img, script, link, [src], [href], [onerror]').count()).toBe(0);
      expect(await page.innerText('h1')).toBe(NAME);
      expect(await page.locator('td:first-child').allInnerTexts()).toEqual([NAME, 'Next']);
      expect(await page.innerText('.advice')).not.toContain('both write');
      await page.click('summary');
      expect(await page.innerText('.advice')).toContain(`both write ${NAME}`);
      expect([await page.locator('.node').count(), await page.locator('.edge').count()]).toEqual([2, 1]);
      await page.click('label[for=Slowest]');
      const shown = await Promise.all((await page.locator('.lanes').all()).map((lanes) => lanes.isVisible()));
      expect(shown).toEqual([false, true, false]);
    }));
});
