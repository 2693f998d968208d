import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, resolve, sep } from 'node:path';
import { type Browser, chromium, type Page } from 'playwright-core';
import { describeWith, findProgram } from '../support/programs.ts';

/** The headers that make a page cross-origin isolated. */
export const ISOLATED = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.mjs': 'text/javascript', '.css': 'text/css' };

const CHROMIUM = findProgram('CHROMIUM_PATH', 'chromium', 'chromium-browser');

export function describeInChromium(name: string, body: () => void): void {
  describeWith(CHROMIUM, name, body);
}

export function launchChromium(): Promise<Browser> {
  return chromium.launch({ executablePath: CHROMIUM.path });
}

export interface Site {
  /** Ends in a slash. */
  readonly url: string;
  close(): Promise<void>;
}

/** Serves a folder on a free loopback port, with `headers` on every response. */
export async function serveFolder(folder: string, headers: Record<string, string> = {}): Promise<Site> {
  const root = resolve(folder);
  const server = createServer(async (request, response) => {
    try {
      const { pathname } = new URL(request.url ?? '/', 'http://127.0.0.1');
      const path = join(root, decodeURIComponent(pathname), pathname.endsWith('/') ? 'index.html' : '');
      if (!path.startsWith(root + sep)) throw new Error('outside the folder');
      const body = await readFile(path);
      const type = TYPES[extname(path)] ?? 'application/octet-stream';
      response.writeHead(200, { ...headers, 'Content-Type': type }).end(body);
    } catch {
      response.writeHead(404, headers).end();
    }
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => new Promise((closed) => server.close(() => closed()).closeAllConnections()),
  };
}

/** Opens `url` in a context of its own, and gives `use` the page and its warnings so far. An uncaught error fails it. */
export async function withPage<Result>(
  browser: Browser,
  url: string,
  use: (page: Page, warnings: string[]) => Promise<Result>,
): Promise<Result> {
  const page = await browser.newPage();
  const warnings: string[] = [];
  page.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()));
  const crashed = new Promise<never>((_, reject) => page.on('pageerror', reject));
  try {
    return await Promise.race([crashed, page.goto(url).then(() => use(page, warnings))]);
  } finally {
    await page.close();
  }
}
