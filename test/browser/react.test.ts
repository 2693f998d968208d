import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { temporaryFolder } from '../support/package.ts';
import { describeInChromium, ISOLATED, launchChromium, serveFolder, withPage } from './support.ts';

const fixture = (name) => fileURLToPath(new URL(`./fixtures/${name}.js`, import.meta.url));

describeInChromium('the hooks in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  it.each([
    [18, { react: 'react-18', 'react-dom': 'react-dom-18' }],
    [19, {}],
  ])('render only what has changed, under React %i', async (version, alias) => {
    const outdir = temporaryFolder();
    await build({
      entryPoints: [fixture('hooks-page'), fixture('hooks-worker')],
      bundle: true,
      format: 'esm',
      alias,
      outdir,
      logLevel: 'error',
    });
    writeFileSync(
      join(outdir, 'index.html'),
      '<!doctype html><link rel="icon" href="data:,"><script type="module" src="hooks-page.js"></script><body>',
    );
    const site = await serveFolder(outdir, ISOLATED);
    onTestFinished(() => site.close());
    const complaints = [];
    const played = await withPage(browser, site.url, (page) => {
      page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
      return page.evaluate('play()');
    });
    expect(complaints).toEqual([]);
    expect(played).toEqual({
      version,
      size: 1,
      steps: {
        idle: 'go000[100][100]|[100]',
        click: 'go010[100][100]|[100] title',
        'same value': 'go010[100][100]|[100]',
        'many writes': 'go010[3][100]|[100] bar0',
        worker: 'go010[2][100]|[100] bar0',
        sorted: 'go010[2][100]|[100]',
        'mounted in a frame': expect.stringMatching(/^go010\[1\]\[100\]\|\[100\]\[1\] bar0/),
        object: 'go010[1][100]ball|[100][1] toy0',
        command: 'go010[100]|[100][gone] bar0,toy0',
        death: 'go010|[gone][gone] bar1',
        restore: 'go000[100][100]|[100][100] bar0,bar0,bar1,bar1,title',
        hidden: 'go000[100][100]|[100]',
        'changed, then mounted': 'go000[100][7]|[7][100] bar0,bar1,bar1',
        unmounted: '',
      },
    });
  });
});
