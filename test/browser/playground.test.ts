import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { build, createServer, type PreviewServer, preview } from 'vite';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { launchChromium } from './browser';

const SOLUTION = '482135796637498251591627834163849572754263918829571643948352167276914385315786429';

const outDir = mkdtempSync(join(tmpdir(), 'tautline-playground-'));
const loopback = { host: '127.0.0.1', port: 0 };
const config = {
  configFile: fileURLToPath(new URL('../../examples/playground/vite.config.ts', import.meta.url)),
  logLevel: 'error',
  build: { outDir, emptyOutDir: true },
  preview: loopback,
  server: { ...loopback, watch: null },
};

let server: PreviewServer;
let browser: Browser;
let page: Page;
let errors: string[];

beforeAll(async () => {
  await build(config);
  server = await preview(config);
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  await server?.close();
  rmSync(outDir, { recursive: true, force: true });
});

beforeEach(async () => {
  page = await browser.newPage();
  errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  await page.goto(server.resolvedUrls.local[0]);
});

afterEach(async () => {
  await page.close();
  expect(errors).toEqual([]);
});

const eventually = (read) => expect.poll(read, { timeout: 60_000 });
const textOf = (selector) => page.locator(selector).textContent();
const press = (name) => page.getByRole('button', { name, exact: true }).click();
const cell = (row, column) => page.locator('.board button').nth(9 * (row - 1) + column - 1);
const board = () => page.locator('.board button').allTextContents();

describe('the page', () => {
  it('runs without isolation, under a policy that forbids eval', async () => {
    // Code that a test evaluates is exempt from the policy, so the probe is a script of the page.
    const body = 'try { eval("1"); document.title = "allowed"; } catch (error) { document.title = error.name; }';
    await page.route('**/probe.js', (route) => route.fulfill({ contentType: 'text/javascript', body }));
    page.removeAllListeners('console');
    await page.addScriptTag({ url: 'probe.js' });
    expect(await page.title()).toBe('EvalError');
    expect(await page.evaluate('[crossOriginIsolated, typeof SharedArrayBuffer]')).toEqual([false, 'undefined']);
  });

  it('fits a phone', async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    await page.waitForSelector('.chart svg');
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  });

  it('runs on the development server too', async () => {
    const development = await (await createServer(config)).listen();
    try {
      await page.goto(development.resolvedUrls.local[0]);
      await eventually(() => textOf('#gantt .state')).toContain('first schedule');
      await page.goto('about:blank');
    } finally {
      await development.close();
    }
  });
});

describe('the sudoku', () => {
  async function type(row, column, key) {
    await cell(row, column).click();
    await page.keyboard.press(key);
  }

  it('updates candidates as one types, and undoes', async () => {
    const before = await board();
    expect(before[1]).toContain('8');
    expect(before[2]).toContain('8');
    await type(1, 2, '8');
    await eventually(() => cell(1, 2).textContent()).toBe('8');
    expect(await cell(1, 3).textContent()).not.toContain('8');
    await press('Undo');
    await eventually(board).toEqual(before);
  });

  it('erases an entry and keeps the later ones', async () => {
    await type(9, 1, '3');
    const onlyLater = await board();
    await press('Start over');
    await type(1, 2, '8');
    await type(9, 1, '3');
    await type(1, 2, 'Backspace');
    await eventually(board).toEqual(onlyLater);
  });

  it('says why not, when asked and when a digit clashes', async () => {
    await cell(1, 2).click();
    await press('Why not 4');
    await eventually(() => textOf('.answer')).toContain('No 4 in row 1, column 2');
    expect(await textOf('.answer')).toContain('the clue 4 in row 1, column 1');
    await type(1, 2, '8');
    const before = await board();
    await type(1, 3, '8');
    await eventually(() => textOf('.answer')).toContain('your 8 in row 1, column 2');
    expect(await board()).toEqual(before);
  });

  it('prunes more when it reasons on whole groups', async () => {
    await type(1, 2, '8');
    expect(await textOf('.answer')).toContain('open cells');
    await page.getByLabel('Reason on whole rows').check();
    await eventually(async () => (await board()).join('')).toBe(SOLUTION);
  });

  it('can be played to the end', async () => {
    await cell(1, 1).click();
    for (const [i, digit] of [...SOLUTION].entries()) {
      await page.keyboard.press(digit);
      await page.keyboard.press('ArrowRight');
      if (i % 9 === 8) await page.keyboard.press('ArrowDown');
    }
    expect((await board()).join('')).toBe(SOLUTION);
    expect(await textOf('.answer')).toContain('Solved');
  });
});

describe('the chart', () => {
  const figure = async (name) => Number(await textOf(`#gantt .${name}`));
  const lastEnd = async () => {
    const titles = await page.locator('.chart g > title').allTextContents();
    return Math.max(...titles.map((title) => Number(title.split(' ').at(-1))));
  };

  async function choose(label) {
    await page.selectOption('.size', { label });
    await eventually(() => textOf('#gantt .state')).toContain('first schedule');
  }

  it('improves live, leaves the page usable, and keeps its best at Stop', async () => {
    await choose('30 jobs on 20 machines');
    const first = await lastEnd();
    await press('Improve');
    await eventually(lastEnd).toBeLessThan(first);
    await cell(1, 2).click();
    await press('Enter 8');
    await eventually(() => cell(1, 2).textContent()).toBe('8');
    expect(await textOf('#gantt .state')).toBe('Searching…');
    expect(page.workers()).toHaveLength(1);
    await press('Stop');
    await eventually(() => textOf('#gantt .state')).toContain('Stopped');
    await eventually(() => page.workers()).toHaveLength(0);
    expect(await figure('best')).toBe(await lastEnd());
    expect(await figure('bound')).toBeLessThan(await figure('best'));
  });

  it('proves a small shop optimal', async () => {
    await choose('10 jobs on 10 machines');
    await press('Improve');
    await eventually(() => textOf('#gantt .state')).toBe('Proved optimal.');
    expect([await figure('bound'), await textOf('#gantt .gap')]).toEqual([await lastEnd(), '0.0%']);
  });
});

describe('the four levels', () => {
  /** For each level from bounds(R) to domain, the digits that each variable keeps. */
  const kept = () =>
    page.$$eval('.results article', (cards) =>
      cards.map((card) =>
        [...card.querySelectorAll('.values')]
          .map((row) => [...row.querySelectorAll('b')].map((value) => value.textContent).join(''))
          .join(' '),
      ),
    );

  it("prune to the domains of the paper's example", async () => {
    expect(await kept()).toEqual(['23467 012 01', '346 012 01', '346 12 0', '36 12 0']);
  });

  it('follow an edit', async () => {
    await press('x₁ = 3');
    await press('x₁ = 6');
    expect(await kept()).toEqual(['247 012 01', '  ', '  ', '  ']);
    expect(await page.locator('.verdict').last().textContent()).toContain('Fails');
  });

  it('follow a change of constraint', async () => {
    await page.selectOption('.constraint', { label: 'x₁ = x₂ · x₃' });
    expect(await kept()).toEqual(['4789 12 345', '478 12 345', '478 12 4', '48 12 4']);
  });
});
