import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import * as vite from 'vite';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { root } from '../../scripts/entries.js';
import { installPackage } from '../support/package.ts';
import { describeInChromium, launchChromium } from './support.ts';

const POLL = { timeout: 10_000, interval: 20 };

describeInChromium("a game under Vite's dev server", () => {
  let browser: Browser;
  let project: string;
  let server: vite.ViteDevServer;
  let page: Page;
  let silva: typeof import('../../packages/plugin/src/index.ts').default;
  let react: () => vite.PluginOption;
  let loads = 0;
  const notices: string[] = [];
  const errors: string[] = [];

  const config = (options?, rest?): vite.InlineConfig => ({
    root: project,
    configFile: false,
    logLevel: 'silent',
    plugins: [react(), silva.vite(options)],
    ...rest,
  });
  const frame = () => page.evaluate<Record<string, number>[]>('game.frame()');
  const placements = () => page.evaluate<Record<string, string>[]>('game.placements()');
  const hud = () => page.textContent('button');
  const started = () =>
    page.waitForSelector('button', POLL).catch((cause) => {
      throw new Error(`The game did not start. ${errors.join(' ')}`, { cause });
    });

  /** Reports the change itself, because the file watcher drops one that closely follows another. */
  function write(file: string, ...pairs: [from: string, to: string][]): void {
    const path = join(project, file);
    let text = readFileSync(path, 'utf8');
    for (const [from, to] of pairs) {
      expect(text).toContain(from);
      text = text.replace(from, to);
    }
    writeFileSync(path, text);
    server.watcher.emit('change', path);
  }

  async function noticeOf(...edit: Parameters<typeof write>): Promise<string> {
    notices.length = 0;
    write(...edit);
    await expect.poll(() => notices, POLL).not.toEqual([]);
    return notices[0];
  }

  async function swap(...edit: Parameters<typeof write>): Promise<void> {
    const before = loads;
    expect(await noticeOf(...edit)).toContain('Swapped');
    expect(loads).toBe(before);
  }

  async function reload(...edit: Parameters<typeof write>): Promise<string> {
    const before = loads;
    const notice = await noticeOf(...edit);
    expect(notice).toContain('Reloading');
    await expect.poll(() => loads, POLL).toBe(before + 1);
    await started();
    return notice;
  }

  beforeAll(async () => {
    [project, browser] = await Promise.all([
      installPackage(undefined, '--legacy-peer-deps', '@vitejs/plugin-react@6'),
      launchChromium(),
    ]);
    cpSync(fileURLToPath(new URL('./hot-game', import.meta.url)), project, { recursive: true });
    for (const name of ['vite', 'react', 'react-dom'])
      symlinkSync(join(root, 'node_modules', name), join(project, 'node_modules', name), 'junction');
    const load = async (name) => (await import(pathToFileURL(createRequire(`${project}/`).resolve(name)).href)).default;
    [silva, react] = await Promise.all([load('silva-ecs/plugin'), load('@vitejs/plugin-react')]);
    server = await vite.createServer(config({}, { server: { host: '127.0.0.1', port: 0, watch: null } }));
    await server.listen();
    page = await browser.newPage();
    page.on('load', () => loads++);
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => message.text().startsWith('[silva-ecs]') && notices.push(message.text()));
    await page.goto(server.resolvedUrls.local[0]);
    await started();
  });
  afterEach(() => expect(errors.splice(0)).toEqual([]));
  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  it('has workers with no set-up', async () => {
    expect(await page.evaluate('[crossOriginIsolated, game.workers]')).toEqual([true, [1, 1]]);
    expect(await frame()).toEqual([101, 201].map((made) => ({ moved: 60, tuned: 1, made, inline: 5, scripted: 7 })));
    expect((await placements())[1]).toMatchObject({ Move: 'simd split', Script: 'js split' });
  });

  describe('keeps its world, and swaps', () => {
    const moved = async () => (await frame()).map((world) => world.moved);

    it('a system in every registry, still compiled and on the workers', async () => {
      const frames = await page.evaluate<number>('game.registry.frame');
      await swap('systems.ts', ['+ BONUS', '+ BONUS + 1']);
      expect(await moved()).toEqual([61, 61]);
      expect(await page.evaluate('game.registry.frame')).toBe(frames + 1);
      expect(await placements()).toMatchObject([{ Move: 'simd split' }, { Move: 'simd split' }]);
    });

    it('constants and helpers, in its module and in another', async () => {
      await swap('systems.ts', ['BONUS = 0', 'BONUS = 4']);
      expect(await moved()).toEqual([65, 65]);
      await swap('settings.ts', ['SPEED = 2', 'SPEED = 3']);
      expect(await moved()).toEqual([95, 95]);
      await swap('settings.ts', ['value * 3', 'value * 2']);
      expect(await moved()).toEqual([65, 65]);
    });

    it('a system that gains a term, imports, a helper and a constant', async () => {
      await swap('settings.ts', ['export const LIVES', 'export const LIFT = 1000;\nexport const LIVES']);
      await swap(
        'systems.ts',
        ['{ system }', '{ read, system }'],
        ['{ Probe }', '{ Mass, Probe }'],
        ['{ COUNT,', '{ COUNT, LIFT,'],
        [
          'const BONUS',
          'const lift = (kg: number) => kg + LIFT * extra.times;\nconst extra = { times: 2 };\nconst BONUS',
        ],
        ["'Move', [Probe], (p)", "'Move', [Probe, read(Mass)], (p, m)"],
        ['+ BONUS + 1', '+ lift(m.kg)'],
      );
      expect(await moved()).toEqual([2060, 2060]);
      await swap('settings.ts', ['LIFT = 1000', 'LIFT = 500']);
      expect(await moved()).toEqual([1060, 1060]);
      expect((await placements())[0].Move).toBe('simd split');
    });

    it('one setting, in the object that the main module holds', async () => {
      await page.evaluate('game.setPull(10)');
      await swap('settings.ts', ['drag: 0', 'drag: 5']);
      expect((await frame())[0].tuned).toBe(15);
      await swap('systems.ts', ['tuning.pull +', '2 * tuning.pull +']);
      await page.evaluate('game.setPull(20)');
      expect((await frame())[0].tuned).toBe(45);
    });

    it("a factory's systems, each among its own variables, and those made later", async () => {
      await swap('systems.ts', ['base + 1', 'base + 2']);
      expect((await frame()).map(({ made }) => made)).toEqual([102, 202]);
      expect(await page.evaluate('game.newWorld()')).toMatchObject({ made: 302, moved: 1060 });
    });

    it('an exclusive system, with the state of its module', async () => {
      const calls = await page.evaluate<number>('game.calls()');
      await swap('systems.ts', ['calls += 1', 'calls += 1000']);
      await frame();
      expect(await page.evaluate('game.calls()')).toBe(calls + 2000);
    });

    it('a system in the module that starts the game', async () => {
      await swap('main.jsx', ['inline = 5', 'inline = 6;\n// JSX below this line now has another number']);
      expect(await frame()).toMatchObject([{ inline: 6 }, { inline: 6 }]);
    });

    it('between two frames of a loop that is always in updateAsync', async () => {
      await page.evaluate("window.played = game.playUntil('new>'); 0");
      await swap('main.jsx', ["VERSION = 'old'", "VERSION = 'new'"]);
      expect(await page.evaluate('played')).toMatch(/^(<oldold>)+<newnew>$/);
    });

    it('a helper of a JavaScript system, whose old copy on the workers then rests', async () => {
      await swap('scripts.mjs', ["'7'", "'8'"]);
      expect(await frame()).toMatchObject([{ scripted: 8 }, { scripted: 8 }]);
      expect((await placements())[1].Script).toBe('js main');
    });

    it('once a syntax error is mended', async () => {
      const overlays = () => page.locator('vite-error-overlay').count();
      write('systems.ts', ['base + 2', 'base + ;']);
      await expect.poll(overlays, POLL).toBe(1);
      expect((await frame())[0].made).toBe(102);
      await swap('systems.ts', ['base + ;', 'base + 3']);
      expect([await overlays(), (await frame())[0].made]).toEqual([0, 103]);
    });

    it('the same in a JavaScript file, which Vite itself does not parse', async () => {
      const overlay = page.locator('vite-error-overlay');
      write('scripts.mjs', ["'8';", "'8' + ;"]);
      await expect.poll(() => overlay.count(), POLL).toBe(1);
      expect(await overlay.locator('.message-body').textContent()).toMatch(/scripts\.mjs.*Unexpected token \(4:/);
      await swap('scripts.mjs', ["'8' + ;", "'9';"]);
      expect([await overlay.count(), (await frame())[0].scripted]).toEqual([0, 9]);
    });

    it('beside Fast Refresh, which keeps its state and sees swapped constants', async () => {
      const before = loads;
      await page.click('button');
      write('hud.jsx', ['clicks {clicks}', 'taps {clicks}']);
      await expect.poll(hud, POLL).toBe('taps 1, lives 3, moved 1060');
      await swap('settings.ts', ['LIVES = 3', 'LIVES = 9']);
      await expect.poll(hud, POLL).toBe('taps 1, lives 9, moved 1060');
      expect(loads).toBe(before);
    });
  });

  describe('reloads for', () => {
    it('a changed schema, and then runs what the swaps had led to', async () => {
      const before = await frame();
      await reload('components.ts', ['kg: f64', 'kg: f64, size: f64']);
      expect(await frame()).toEqual(before.map((world) => ({ ...world, tuned: 7 })));
    });

    it('a constant that also set the world up', async () => {
      expect(await reload('settings.ts', ['20_000', '10_000'])).toContain('`COUNT` is also used outside systems');
      expect(await page.evaluate('game.registry.alive')).toBe(10_000);
    });

    it('a renamed system', async () => {
      expect(await reload('systems.ts', ["'Tune'", "'Retune'"])).toContain('Tune was renamed');
      expect((await placements())[0]).toHaveProperty('Retune');
    });

    it('a removed system', async () => {
      await reload('main.jsx', ["registry.addSystem('Count', count);", '']);
      expect((await placements())[0]).not.toHaveProperty('Count');
    });
  });

  it('builds without any of it, and previews with the headers', async () => {
    await vite.build(config());
    const assets = join(project, 'dist/assets');
    const text = readdirSync(assets).map((name) => readFileSync(join(assets, name), 'utf8'));
    expect(text.join()).toContain('Retune');
    expect(text.join()).not.toMatch(/silva\$(track|system|code)|silva-ecs:edit|\beval\(/);
    const preview = await vite.preview(config({}, { preview: { host: '127.0.0.1', port: 0 } }));
    onTestFinished(() => preview.close());
    const { headers } = await fetch(preview.resolvedUrls.local[0]);
    expect(headers.get('Cross-Origin-Opener-Policy')).toBe('same-origin');
    expect(headers.get('Cross-Origin-Embedder-Policy')).toBe('require-corp');
  });

  it("leaves the user's headers, and can be told to set none and swap nothing", async () => {
    const own = { 'cross-origin-embedder-policy': 'credentialless' };
    const { preview } = await vite.resolveConfig(config({}, { server: { headers: own } }), 'serve');
    expect(preview.headers).toEqual({ ...own, 'Cross-Origin-Opener-Policy': 'same-origin' });
    const quiet = { server: { middlewareMode: true, ws: false, watch: null }, cacheDir: 'node_modules/.plain' };
    const plain = await vite.createServer(config({ isolate: false, hot: false }, quiet));
    onTestFinished(() => plain.close());
    expect(plain.config.server.headers).toEqual({});
    expect((await plain.transformRequest('/settings.ts')).code).not.toContain('silva$track');
    expect((await server.transformRequest('/settings.ts')).code).toContain('silva$track');
    expect(() => silva.vite({ hot: 'no' as never })).toThrow('The option hot must be true or false');
  });
});
