import { WORKING_TIME, workingTime } from '@tautline/model';
import { checkPropagator } from '@tautline/testing';
import { expect, it } from 'vitest';
import { seedCount } from '../../../test/length';

const runs = seedCount(150);

function drawSpans(draw) {
  let time = draw.between(-5, 0);
  return Array.from({ length: draw.between(0, 4) }, () => {
    const from = time + draw.between(0, 2);
    time = from + draw.between(1, 3);
    return [from, time];
  });
}

it('counts the time of the spans that has passed', () => {
  const spans = [
    [-2, 0],
    [2, 3],
    [3, 5],
  ];
  const times = [-3, -2, -1, 0, 1, 2, 3, 4, 5, 6];
  expect(times.map((time) => WORKING_TIME.value([time], spans))).toEqual([0, 0, 1, 2, 2, 2, 3, 4, 5, 5]);
});

it('reaches bounds(Z), with sound reasons', () => {
  checkPropagator(
    ([time, worked], draw) =>
      workingTime(time.times(draw.pick([1, -1])).plus(draw.between(-1, 1)), drawSpans(draw)).eq(worked),
    { arity: 2, consistency: 'boundsZ', runs },
  );
});

it('is sound as the work between two times', () => {
  checkPropagator(
    ([start, end, work], draw) => {
      const spans = drawSpans(draw);
      return workingTime(end, spans).minus(workingTime(start, spans)).eq(work);
    },
    { arity: 3, runs },
  );
});

it.each([
  [null, 'not a list'],
  [[[1]], 'The end of span 0'],
  [[[1, 1]], 'is empty'],
  [
    [
      [1, 3],
      [2, 4],
    ],
    'span 1',
  ],
])('refuses the spans %j', (spans, message) => {
  expect(() => workingTime(0, spans)).toThrow(message);
});
