import { Random } from '@tautline/core';
import { expect, test } from 'vitest';
import { seedCount } from '../../../test/length';
import { contains, intersect, mapSet, membersOf, SetBuilder, sizeOf } from '../src/reader/int-set';
import { listOf } from './builtin-cases';

const VALUES = listOf(41, (i) => i - 20);

function randomSet(random) {
  const ranges = listOf(random.below(6), () => random.between(-10, 8)).map((min) => [min, min + random.between(-1, 4)]);
  const builder = new SetBuilder();
  for (const [min, max] of ranges) builder.add(min, max);
  return [builder.finish(), VALUES.filter((value) => ranges.some(([min, max]) => min <= value && value <= max))];
}

function expectMembers(set, members) {
  expect(membersOf(set)).toEqual(members);
  expect(VALUES.filter((value) => contains(set, value))).toEqual(members);
  expect(sizeOf(set)).toBe(members.length);
  expect(set.edges === undefined).toBe(members.every((value, i) => value === members[0] + i));
}

test('sets agree with lists of their members', () => {
  for (let seed = 0; seed < seedCount(500); seed++) {
    const random = new Random(seed);
    const [[a, inA], [b, inB]] = [randomSet(random), randomSet(random)];
    expectMembers(a, inA);
    expectMembers(
      intersect(a, b),
      inA.filter((value) => inB.includes(value)),
    );
    expectMembers(mapSet(a, -1, 3), inA.map((value) => 3 - value).reverse());
  }
});
