import { writeFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { scratchFile } from '../src/files';
import { parseOptions } from '../src/options';
import { race } from '../src/race';
import { byTime } from '../src/scoring';

afterEach(() => vi.restoreAllMocks());

const taking = (name, seconds) => ({
  name,
  run: async () => ({ finished: true, answer: 1, seconds, cpuSeconds: NaN, peakMb: NaN }),
});

/** The lines of scores from a race in which we take 1.5 s, the build in `old` 3.5 s and the usual peer 0.5 s. */
async function scores(changes, names = ['a', 'b']) {
  const lines = [];
  vi.spyOn(console, 'log').mockImplementation((line = '') => lines.push(line));
  await race(
    { ...parseOptions([]), suite: 'prove', timeLimit: 20, ...changes },
    {
      cases: names.map((name) => ({ name })),
      ours: ({ build }) => taking('Tautline', build === 'old' ? 3.5 : 1.5),
      peers: () => [taking('usual', 0.5)],
      scoring: byTime('conflicts'),
    },
  );
  return lines.filter((line) => line.startsWith('- score')).map((line) => line.slice('- score against '.length));
}

test('a baseline takes the place of the usual peers, unless a peer is named too', async () => {
  expect(await scores({})).toEqual(['usual: 2.00']);
  expect(await scores({ baseline: 'old' })).toEqual(['baseline: 0.50']);
  expect(await scores({ baseline: 'old', peerConfigs: ['usual.msc'] })).toEqual(['baseline: 0.50', 'usual: 2.00']);
});

test('saved outcomes score as they did when they ran, and only on the same terms', async () => {
  const file = scratchFile('saved.json');
  await scores({ baseline: 'old', runOurs: false, save: file });
  expect(await scores({ versus: [file, file] })).toEqual(['saved baseline: 0.50', 'saved baseline 2: 0.50']);
  await expect(scores({ versus: [file], timeLimit: 5 })).rejects.toThrow('no run of prove with a limit of 5 s');
  await expect(scores({ versus: [file] }, ['a', 'c'])).rejects.toThrow('no run of baseline on c');
  writeFileSync(file, '{"a": 1}');
  await expect(scores({ versus: [file] })).rejects.toThrow('was not written by --save');
});

test.each([
  [['--baseline', 'nowhere/dist'], /--baseline takes the dist folder.*index\.js is missing/],
  [['--workers', '0'], /--workers takes/],
  [['--save', 'a.json', '--versus', './a.json'], /would overwrite/],
])('the options %j are refused', (args, message) => {
  expect(() => parseOptions(args)).toThrow(message);
});
