import { execSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

/** Gives a function that opens a page offline, and fails the test on any error or request of it. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    const executablePath =
      process.env.CHROMIUM ?? execSync('command -v chromium', { encoding: 'utf8' }).trim();
    browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  });
  afterAll(() => browser.close());

  return async (path) => {
    const page = await browser.newPage({ offline: true, viewport: { width: 1280, height: 900 } });
    const url = pathToFileURL(path).href;
    const troubles = [];
    page.on('console', (message) => troubles.push(message.text()));
    page.on('pageerror', (error) => troubles.push(error.stack));
    page.on(
      'request',
      (request) =>
        request.url() === url ||
        /^(data|blob):/.test(request.url()) ||
        troubles.push(request.url()),
    );
    onTestFinished(async ({ task }) => {
      // To look at what the tests saw, set SCREENSHOTS to a folder.
      if (process.env.SCREENSHOTS)
        await page.screenshot({
          path: join(process.env.SCREENSHOTS, `${task.name.split(' ').at(-1)}.png`),
          fullPage: true,
        });
      await page.close();
      expect(troubles).toEqual([]);
    });
    await page.goto(url);
    await ready(page);
    return page;
  };
}

export const ready = (page) =>
  page.waitForSelector('body[data-ready=true]', { state: 'attached', timeout: 20_000 });

export const figure = (page, title) =>
  page.locator('figure', { has: page.getByRole('heading', { name: title, exact: true }) });
