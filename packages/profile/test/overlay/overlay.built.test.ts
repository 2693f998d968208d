import { expect, it } from 'vitest';
import { describeInChromium } from '../../../../test/browser/support.ts';
import { NAME, servedApp } from '../browser.ts';

describeInChromium('the overlay', () => {
  const withApp = servedApp();

  it('follows the frames, shows a name as text, and leaves when disposed', () =>
    withApp(async (page) => {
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

  it('shows no system as longer than its frame, though most frames have no fixed step', () =>
    withApp(async (page) => {
      await page.evaluate('overlay.dispose(); mountOverlay(game(), document.body)');
      const text = await page.innerText('.silva-overlay');
      expect(text).toMatch(/^11\.0 ms\s+mean update/);
      expect(text).toMatch(/time\s+Physics\s+js\s+\d+\s+10\.0 ms/);
      expect(text).toMatch(/and 28 lighter\s+521 µs/);
    }));
});
