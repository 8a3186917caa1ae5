import { readFileSync } from 'node:fs';
import { Random } from '@tautline/core';
import { checkSchedule, readInstance, Schedule } from '@tautline/scheduling';
import { describe, expect, it } from 'vitest';
import { seeds } from './random-problem';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');
const optimum = async (text, options = {}) => {
  const { status, objective } = await Schedule.from(readInstance(text, options)).solve();
  return status === 'optimal' ? objective : status;
};
const rows = (matrix) => matrix.map((row) => row.join(' ')).join('\n');

describe("Taillard's matrices", () => {
  const headed = fixture('matrices.txt');
  const caption = 'number of jobs, number of machines, time seed, machine seed, upper bound, lower bound :';
  const open = `${caption}\n2 2 11 22 7 7\nprocessing times :\n3 4\n4 3\nmachines :\n1 2\n1 2\n`;
  const flow = '3 2 11 9 9\nprocessing times :\n3 1 4\n2 5 1\n';

  it('reads random shops as their OR-Library form does, or refuses them as ambiguous', () => {
    let read = 0;
    for (const seed of seeds(300)) {
      const random = new Random(seed);
      const [jobs, machines, base] = [random.between(2, 4), random.between(2, 6), random.below(2)];
      const each = (cell) => Array.from({ length: jobs }, () => Array.from({ length: machines }, (_, i) => cell(i)));
      const times = each(() => random.between(1, machines));
      const routes = each((i) => [i + base, random.fraction()]).map((row) =>
        row.sort((a, b) => a[1] - b[1]).map(([machine]) => machine),
      );
      const pairs = routes.map((row, job) => row.flatMap((machine, i) => [machine, times[job][i]]));
      const header = `${jobs} ${machines}\n`;
      const expected = readInstance(header + rows(pairs));
      const bare = header + rows([...times, ...routes]);
      expect(readInstance(bare, { format: 'taillard' })).toEqual(expected);
      expect(readInstance(`${header}Machines\n${rows(routes)}\nTimes\n${rows(times)}`)).toEqual(expected);
      let guess: unknown;
      try {
        guess = readInstance(bare);
      } catch (error) {
        expect(error.message, bare).toMatch(/is ambiguous/);
        continue;
      }
      expect(guess, bare).toEqual(expected);
      read++;
    }
    expect(read).toBeGreaterThan(0.9 * [...seeds(300)].length);
  });

  it('tells bare matrices from a job shop that wraps its jobs', () => {
    const bare = '2 4\n3 2 2 1\n2 1 4 3\n1 2 3 4\n4 3 2 1';
    const expected = readInstance('2 4\n1 3 2 2 3 2 4 1\n4 2 3 1 2 4 1 3');
    for (const options of [{}, { format: 'job-shop' }, { fileName: 'a.jss' }]) {
      expect(readInstance(bare, options)).toEqual(expected);
    }
    expect(readInstance('2 4\n1 3 2 2\n3 2 4 1\n4 2 3 2\n2 4 1 3')).toEqual(
      readInstance('2 4\n1 3 2 2 3 2 4 1\n4 2 3 2 2 4 1 3'),
    );
    expect(() => readInstance('2 2\n1 2\n2 2\n1 2\n2 1')).toThrow(/ambiguous.*"job-shop".*"taillard"/);
    expect(() => readInstance(bare.replace('4 3 2 1', '4 3 2 2'))).toThrow('line 5: job 2 visits machine 2 twice');
  });

  it('asks which of several instances is meant', () => {
    for (const one of [headed, `instance a\n+++\n${fixture('shop.txt')}`]) {
      const other = one.replace(' 5', ' 50');
      expect(() => readInstance(one + other)).toThrow('the file holds 2 instances: choose one');
      expect(readInstance(one + other, { instance: 1 })).toEqual(readInstance(one));
      expect(readInstance(one + other, { instance: 2 })).toEqual(readInstance(other));
      expect(() => readInstance(one + other, { instance: 3 })).toThrow('there is no instance 3');
    }
  });

  it('solves an open shop as one, where captions and bound both say so', async () => {
    expect([await optimum(open), await optimum(open, { format: 'job-shop' })]).toEqual([7, 10]);
    expect(await optimum('2 2\n3 4\n4 3', { format: 'open-shop' })).toBe(7);
    for (const unsure of [open.replace(caption, ''), open.replace('7 7', '10 10')]) {
      expect(() => readInstance(unsure)).toThrow(/ambiguous.*"taillard".*"open-shop"/);
    }
  });

  it('reads a flow shop only when told that jobs may overtake', async () => {
    for (const text of [flow, flow + flow, '3 2\n3 1 4\n2 5 1', '3 2\n3 2\n1 5\n4 1']) {
      expect(() => readInstance(text)).toThrow(/permutation flow shop is not read/);
      expect(await optimum(text, { format: 'flow-shop', instance: 1 })).toBe(9);
    }
  });

  it.each([
    [headed.replace('2  3  1', '2  4  1'), 'line 8: there is no machine 4: they run from 1 to 3'],
    [headed.replace(' 6 ', ' -6 '), 'line 5: row 2 of 2 has -6'],
    [headed.split('Machines\n')[0], 'the file ends before row 1 of 2 in the second matrix'],
    [flow.replace(' 5 1', ' 5'), 'line 4: row 2 of 2 is cut short'],
  ])('names the line and cause of fault %#', (text, message) => {
    expect(() => readInstance(text)).toThrow(message);
  });
});

describe('RCPSP/max', () => {
  const lags = fixture('lags.sch');
  /** Activities 1 and 2 have two modes each, and these lags between them. */
  const withModes = (between) =>
    [
      '2 1 1 0',
      '0 1 2 1 2 [0 0] [0 0]',
      `1 2 2 2 3 [${between}] [2 5]`,
      '2 2 1 3 [1 3]',
      '3 1 0',
      '0 1 0 0 0\n1 1 2 0 6\n2 5 0 1\n2 1 1 0 4\n2 3 0 1\n3 1 0 0 0',
      '1 7',
    ].join('\n');

  it('keeps least and greatest lags', async () => {
    // Activity 3 fits between the other two only if they may start 5 apart.
    expect(await optimum(lags)).toBe(8);
    expect(await optimum(lags.replace('[-4]', '[-5]'))).toBe(7);
    expect(await optimum(lags.replace('[-4]', '[-2]'))).toBe('infeasible');
    expect(readInstance(lags.replace(/\[(.*?)\]/g, '[ $1 ]'))).toEqual(readInstance(lags));
    expect(readInstance(lags.replace(/[[\]]/g, ''), { fileName: 'A.SCH' })).toEqual(readInstance(lags));
  });

  it('states exactly the lag of each pair of modes, or refuses', async () => {
    expect(await optimum(withModes('2 2 5 5'))).toBe(5);
    let read = 0;
    for (let code = 0; code < 4 ** 4; code++) {
      const between = [0, 2, 4, 6].map((shift) => [0, 2, 3, 5][(code >> shift) & 3]);
      let problem: ReturnType<typeof readInstance>;
      try {
        problem = readInstance(withModes(between.join(' ')));
      } catch (error) {
        expect(error.message).toContain('line 3: the lag from activity 1 to 2 depends on their modes');
        continue;
      }
      read++;
      const relaxed = { ...problem, resources: problem.resources.with(1, { ...problem.resources[1], stock: 99 }) };
      between.forEach((lag, pair) => {
        const faultsAt = (gap) =>
          checkSchedule(
            relaxed,
            [0, 10, 10 + gap, 99].map((start, i) => {
              const mode = [0, pair >> 1, pair & 1, 0][i];
              return { name: `A${i}`, start, end: start + problem.tasks[i].modes[mode].duration, mode };
            }),
          ).length;
        expect([faultsAt(lag), faultsAt(lag - 1) > 0]).toEqual([0, true]);
      });
    }
    expect(read).toBeGreaterThan(10);
  });

  it.each([
    [lags.replace('\t[2]', ''), 'line 4: activity 2 needs 2 lags for its successors, but has 1'],
    [lags.replace('0\t0\n', '0\t0\t30\n'), 'line 1: the header has a deadline, as in a resource investment problem'],
    [lags.replace('\t0\t0\n', '\n'), 'line 1: the header is that of a project with inventories'],
    [lags.replace('0\t0\n', '0\t1\n'), 'line 1: the header has 1 as its number of doubly constrained resources'],
  ])('names the line and cause of fault %#', (text, message) => {
    expect(() => readInstance(text)).toThrow(message);
  });
});
