import { MAX_VALUE, Random } from '@tautline/core';
import { expect, it } from 'vitest';
import { ThetaTree } from '../src/resources/theta-tree';

it('knows completions to the unit at both ends of the range of integers', () => {
  const random = new Random(1);
  const far = () => random.pick([0, MAX_VALUE / 8, MAX_VALUE - 9]) + random.below(9);
  for (let round = 0; round < 500; round++) {
    const starts = Array.from({ length: random.between(1, 7) }, () => random.pick([-1, 1]) * far());
    const tasks = starts
      .sort((a, b) => a - b)
      .map((start) => ({ start, length: 1 + Math.floor(far() / 4), colour: random.pick(['white', 'grey', 'out']) }));
    const tree = new ThetaTree(tasks.length);
    tree.clear();
    for (const [leaf, { start, length, colour }] of tasks.entries())
      if (colour !== 'out') tree.place(leaf, start, length, colour === 'white');
    tree.rebuild();
    const completionWith = (extra) =>
      tasks
        .filter((task) => task.colour === 'white' || task === extra)
        .reduce((end, { start, length }) => Math.max(end, start) + length, -4 * MAX_VALUE);
    const greys = tasks.filter(({ colour }) => colour === 'grey');
    expect(tree.completion).toBe(completionWith(undefined));
    expect(tree.greyCompletion).toBe(Math.max(...[undefined, ...greys].map(completionWith)));
  }
});
