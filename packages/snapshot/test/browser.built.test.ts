import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, it } from 'vitest';
import { root } from '../../../scripts/entries.js';
import { describeInChromium, ISOLATED, launchChromium, serveFolder, withPage } from '../../../test/browser/support.ts';
import { roundTrip } from './fixtures/round-trip.js';

describeInChromium('snapshots in a browser', () => {
  it.each([
    ['an isolated', ISOLATED],
    ['an ordinary', {}],
  ])('give the bytes, text and checksum that Node does, on %s page', async (_, headers) => {
    const folder = mkdtempSync(join(process.env.SILVA_TEST_FOLDER, 'snapshot-'));
    const entryPoints = [`${root}packages/snapshot/test/fixtures/round-trip.js`];
    await build({ entryPoints, bundle: true, globalName: 'fixture', outdir: folder, logLevel: 'error' });
    writeFileSync(join(folder, 'index.html'), '<script charset="utf-8" src="round-trip.js"></script>');
    const [browser, site] = await Promise.all([launchChromium(), serveFolder(folder, headers)]);
    try {
      const result = await withPage(browser, site.url, (page) => page.evaluate('fixture.roundTrip()'));
      expect(result).toEqual({ ...roundTrip(), names: ['Zoë 🌲', 'Zoë 🌲', 'Zoë 🌲'] });
    } finally {
      await Promise.all([browser.close(), site.close()]);
    }
  });
});
