import { writeFileSync } from 'node:fs';
import { afterEach, expect, it, vi } from 'vitest';

vi.mock('node:fs', async (original) => ({ ...(await original()), writeFileSync: vi.fn() }));
afterEach(() => vi.restoreAllMocks());

async function outputOf(example) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await import(`../examples/${example}.ts`);
  return log.mock.calls.join('\n');
}

it.each([
  ['send-more-money', /^9567 \+ 1085 = 10652$/],
  ['queens', /^([.Q ]{15}\n){8}92 solutions$/],
  ['golomb-ruler', /^optimal: 0 1 4 9 15 22 32 34$/],
  ['roster', /optimal: 8 wishes met$/],
  ['custom-propagator', /^optimal: 7 channels, used as( [1-7]){6}$/],
])('%s prints its answer', async (example, answer) => {
  expect(await outputOf(example)).toMatch(answer);
});

it('sudoku fills every row, column and box', async () => {
  const cells = (await outputOf('sudoku')).split(/\s/);
  const groups = [(i) => Math.floor(i / 9), (i) => i % 9, (i) => `${Math.floor(i / 27)},${Math.floor((i % 9) / 3)}`];
  expect(cells.join('')).toMatch(/^[1-9]{81}$/);
  for (const groupOf of groups) expect(new Set(cells.map((digit, i) => `${digit} in ${groupOf(i)}`)).size).toBe(81);
});

it.each([
  ['workshop', 'optimal: done in 530 minutes, 0 minutes late', 'paint table'],
  ['project', 'optimal: open after 26 days', 'wiring'],
  ['conference', 'optimal: 93 votes go unmet', 'Keynote'],
])('%s prints its schedule and writes its chart', async (example, answer, task) => {
  expect(await outputOf(example)).toContain(answer);
  expect(writeFileSync).toHaveBeenLastCalledWith(`${example}.svg`, expect.stringContaining(`<title>${task}: `));
});

it('workshop mends its plan after a breakdown', async () => {
  vi.resetModules();
  expect(await outputOf('workshop')).toMatch(/^optimal: [1-4] tasks changed/m);
});

it('deliveries prints rounds that serve each order once, within its window', async () => {
  vi.spyOn(process, 'argv', 'get').mockReturnValue(['node', 'deliveries', '2']);
  const output = await outputOf('deliveries');
  const calls = [...output.matchAll(/^ {2}(\d\d:\d\d) {2}order (\d+) .* (\d\d:\d\d)-(\d\d:\d\d)/gm)];
  const postponed = output.match(/^Tomorrow: (.*)$/m)[1].match(/\d+/g) ?? [];
  const orders = [...calls.map(([, , order]) => order), ...postponed].map(Number).sort((a, b) => a - b);
  expect(orders).toEqual(Array.from({ length: 120 }, (_, i) => i + 1));
  expect(calls.filter(([, time, , from, to]) => time < from || time > to)).toEqual([]);
  expect(output).toMatch(/^feasible: \d+ orders, \d+ vans, [\d.]+ km$/m);
});

it('ward prints a roster that covers every shift and keeps the rules of rest', async () => {
  vi.spyOn(process, 'argv', 'get').mockReturnValue(['node', 'ward', '2']);
  const output = await outputOf('ward');
  const rows = [...output.matchAll(/^\w+\*? +((?:[.ELN]{7} ){4})$/gm)].map(([, weeks]) => weeks.replaceAll(' ', ''));
  expect(rows).toHaveLength(40);
  for (const row of rows) expect(row).not.toMatch(/[ELN]{6}|LE|N[EL]|N\.[ELN]/);
  for (let day = 0; day < 28; day++) {
    const cover = [...'ELN'].map((shift) => rows.filter((row) => row[day] === shift).length);
    expect(cover).toEqual(day % 7 < 5 ? [11, 9, 5] : [8, 7, 5]);
  }
  expect(output).toMatch(/^feasible: \d+ of 240 wishes met, \d+ to \d+ nights each, at most \d weekends$/m);
});

it('school prints full weeks in which no teacher is in two places, and counts their idle periods', async () => {
  vi.spyOn(process, 'argv', 'get').mockReturnValue(['node', 'school', '2']);
  const output = await outputOf('school');
  const lessons = [...output.matchAll(/^ {2}([1-6]) +(.*)$/gm)].flatMap(([, period, cells]) =>
    cells.match(/\w+ \d/g).map((teacher, day) => ({ shift: `${teacher} on day ${day}`, period: Number(period) })),
  );
  expect(new Set(lessons.map(({ shift, period }) => `${shift} at ${period}`)).size).toBe(12 * 30);
  let idle = 0;
  for (const each of new Set(lessons.map(({ shift }) => shift))) {
    const periods = lessons.filter(({ shift }) => shift === each).map(({ period }) => period);
    idle += Math.max(...periods) - Math.min(...periods) + 1 - periods.length;
  }
  expect(output).toContain(`the teachers have ${idle} idle periods`);
});

it('consistency shows four different fixpoints', async () => {
  expect((await outputOf('consistency')).split('\n').map((line) => line.replace(/\s*,?x\d in /g, ' '))).toEqual([
    'boundsR {2..4, 6..7} {0..2} {0..1}',
    'boundsZ {3..4, 6} {0..2} {0..1}',
    'boundsD {3..4, 6} {1..2} {0}',
    'domain {3, 6} {1..2} {0}',
    'zbnd {3..4, 6} {0..2} {0..1}',
    'bounds(D) consistent:,false',
  ]);
});
