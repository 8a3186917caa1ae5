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

describe('the roster', () => {
  const entry = (nurse, date) => page.getByRole('button', { name: `Nurse ${nurse}, ${date}:` });
  const outcome = () => textOf('#roster .outcome');
  /** By nurse and day. */
  async function plan() {
    const entries = await page.locator('.roster button').allTextContents();
    return Array.from({ length: 8 }, (_, nurse) => entries.slice(14 * nurse, 14 * nurse + 14));
  }
  async function grant(button) {
    await button.click();
    await eventually(() => button.getAttribute('aria-pressed')).toBe('true');
  }

  beforeEach(() => eventually(outcome).toContain('Every shift is covered'));

  it('grants leave with few changes, marks them, and keeps every day covered', async () => {
    const before = (await plan()).flat();
    const place = before.indexOf('N');
    await grant(page.locator('.roster button').nth(place));
    const after = await plan();
    const changed = after.flat().filter((letter, i) => letter !== before[i]).length;
    expect(after.flat()[place]).toBe('✕');
    expect(changed).toBeLessThanOrEqual(6);
    expect(await outcome()).toBe(`${changed} entries changed, and no roster changes fewer.`);
    expect(await page.locator('.roster .changed').count()).toBe(changed);
    for (let day = 0; day < 14; day++) {
      expect(
        after
          .map((row) => row[day].replace('✕', ''))
          .sort()
          .join(''),
      ).toBe('EELLN');
    }
    await press('Clear leave');
    await eventually(async () => (await plan()).flat()).toEqual(before);
  });

  it('refuses the leave that would leave a day short, and says why', async () => {
    for (const nurse of 'ABC') await grant(entry(nurse, 'Wed 3'));
    const before = await plan();
    await entry('D', 'Wed 3').click();
    await eventually(outcome).toContain('refused');
    expect(await page.locator('#roster .outcome li').allTextContents()).toEqual([
      'Wed 3 needs five nurses on duty',
      ...[...'ABCD'].map((nurse) => `Nurse ${nurse} has leave on Wed 3`),
    ]);
    expect(await plan()).toEqual(before);
  });

  it.each([
    [1200, 'B', 'Wed 3'],
    [360, 'C', 'Tue 2'],
  ])('follows the arrow keys as it is laid out at a width of %i', async (width, nurse, date) => {
    await page.setViewportSize({ width, height: 700 });
    await entry('A', 'Mon 1').focus();
    for (const key of ['ArrowUp', 'ArrowRight', 'ArrowRight', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
    await eventually(() => entry(nurse, date).textContent()).toBe('✕');
  });
});

describe('the map', () => {
  const pins = () => page.locator('.map button');
  const totals = async () => (await page.locator('#deliveries tfoot td').allTextContents()).map(Number);

  /** Waits for the search, and checks that the tours as drawn call at each stop once and overload no van. */
  async function expectServed(count) {
    await eventually(async () => (await totals())[0]).toBe(count);
    await eventually(() => textOf('#deliveries .state')).toMatch(/shortest/);
    const tours = await page.$$eval('.map polygon', (lines) =>
      lines.map((line) => line.getAttribute('points').split(' ')),
    );
    const calls = tours.flatMap((points) => points.slice(1));
    expect([calls.length, new Set(calls).size]).toEqual([count, count]);
    for (const van of tours.keys()) {
      const parcels = await page.locator(`.map button.van${van}`).allTextContents();
      expect(parcels.reduce((total, each) => total + Number(each), 0)).toBeLessThanOrEqual(30);
    }
  }

  beforeEach(() => page.locator('.map').scrollIntoViewIfNeeded());

  it('plans anew when a stop is cancelled, added or restored', async () => {
    await expectServed(36);
    const pin = pins().nth(4);
    const place = await pin.getAttribute('style');
    await pin.click();
    await expectServed(35);
    expect(await pin.getAttribute('class')).toBe('');
    await press('Add a stop');
    await pin.click();
    await expectServed(37);
    await press('Another town');
    await expectServed(36);
    expect(await pin.getAttribute('style')).not.toBe(place);
  });

  it('adds a stop where one points, unless it is too near another', async () => {
    await expectServed(36);
    await page.locator('.depot').click();
    expect(await textOf('#deliveries .state')).toContain('too near');
    const { width, height } = await page.locator('.map').boundingBox();
    await page.locator('.map').click({ position: { x: 0.04 * width, y: 0.95 * height } });
    await expectServed(37);
    expect(
      Number.parseFloat(
        await pins()
          .last()
          .evaluate((pin) => pin.style.top),
      ),
    ).toBeCloseTo(95, 0);
  });

  it('can be walked with the arrow keys', async () => {
    await pins().first().focus();
    for (const key of ['ArrowLeft', 'Space']) await page.keyboard.press(key);
    const cancelled = page.locator('.map [aria-pressed=false]');
    expect((await cancelled.boundingBox()).x).toBeLessThan((await pins().first().boundingBox()).x);
  });
});

describe('the configurator', () => {
  const option = (part, label) =>
    page.getByRole('group', { name: part, exact: true }).getByRole('button', { name: label });
  const excluded = (part) =>
    page.getByRole('group', { name: part, exact: true }).locator('.excluded span').allTextContents();
  const price = () => textOf('.price dd');

  beforeEach(() => eventually(price).toBe('€400'));

  it('strikes out what the picks and the budget rule out together, and says why', async () => {
    expect(await excluded('Motor')).toEqual([]);
    await option('Luggage', 'Child seat').click();
    await option('Frame', 'Touring').press('Enter');
    await eventually(price).toBe('€1,160');
    expect(await excluded('Motor')).toEqual(['In the hub', 'Mid-drive']);
    await option('Motor', 'In the hub').click();
    await eventually(() => page.locator('.reasons li').allTextContents()).toContain('Your budget is €1,800');
    expect(await page.locator('.reasons li').allTextContents()).toContain('You chose Frame: Touring');
    await page.getByRole('slider').press('ArrowRight');
    await eventually(() => excluded('Motor')).toEqual(['Mid-drive']);
    await press('Clear picks');
    await eventually(price).toBe('€400');
  });

  it('leads to a bicycle if one always picks the last option on offer', async () => {
    for (const part of await page.locator('.parts fieldset').all()) {
      await part.locator('button:not(.excluded)').last().click();
      await eventually(() => part.locator('[aria-pressed=true]').count()).toBe(1);
    }
    const amount = (text) => Number(text.replace(/\D/g, ''));
    const picked = await page.locator('.parts [aria-pressed=true] small').allTextContents();
    const total = picked.reduce((sum, text) => sum + amount(text), 0);
    expect([picked.length, amount(await price())]).toEqual([10, total]);
    expect(total).toBeLessThanOrEqual(1800);
  });

  it('names the clash when the budget falls below the picks', async () => {
    await option('Frame', 'Gravel').click();
    await page.getByRole('slider').fill('500');
    await eventually(price).toBe('–');
    expect(await page.locator('#configurator .outcome li').allTextContents()).toEqual([
      'Your budget is €500',
      'You chose Frame: Gravel',
    ]);
    await option('Frame', 'City').click();
    await eventually(price).toBe('€400');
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

  it('opens with a lower bound that says something', async () => {
    expect(await figure('bound')).toBeGreaterThan(0);
    await eventually(() => textOf('#gantt .state')).toContain('first schedule');
    expect(await figure('bound')).toBeGreaterThan((await figure('best')) / 2);
  });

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
