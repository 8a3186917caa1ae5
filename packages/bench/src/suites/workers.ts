import type { Options } from '../options';
import type { Outcome } from '../outcome';
import { type RaceResults, race } from '../race';
import { type ScheduleCase, scheduleCases, tautlineSolve } from '../scheduling/contenders';
import { geometricMean, mean } from '../score';
import { byTime, untimed } from '../scoring';

/** A case that one worker proves sooner than this is mostly start-up. */
const LEAST_SECONDS = 2;

export async function run(options: Options): Promise<void> {
  const withWorkers = (side: Options, count: number, name: string) => ({
    ...tautlineSolve(side, ['--workers', `${count}`]),
    name,
  });
  const raceOn = (suite: 'prove' | 'large'): Promise<RaceResults<ScheduleCase>> =>
    race(
      { ...options, runOurs: true, runPeers: true },
      {
        cases: scheduleCases(options, suite),
        ours: (side) => withWorkers(side, 2, 'two'),
        peers: () => [withWorkers(options, 1, 'one')],
        scoring: (suite === 'large' ? untimed : byTime)('conflicts'),
      },
    );
  printSpeedUp(await raceOn('prove'), options.timeLimit);
  console.log();
  printGaps(await raceOn('large'));
}

function printSpeedUp({ outcomes }: RaceResults<ScheduleCase>, timeLimit: number): void {
  const [two = [], one = []] = [outcomes.get('two'), outcomes.get('one')];
  const secondsOf = ({ finished, seconds }: Outcome): number => (finished ? seconds : timeLimit);
  const speedUps = one.flatMap((alone, i) =>
    alone.seconds > LEAST_SECONDS && (alone.finished || two[i].finished) ? secondsOf(alone) / secondsOf(two[i]) : [],
  );
  if (speedUps.length === 0) return;
  const cases = `the ${speedUps.length} cases that take one worker over ${LEAST_SECONDS} s and that either proves`;
  console.log(`- speed-up on ${cases}, counting an unfinished run as the limit: ${geometricMean(speedUps).toFixed(2)}`);
}

function printGaps({ cases, outcomes }: RaceResults<ScheduleCase>): void {
  for (const [name, list] of outcomes) {
    const gaps = list.map(({ answer }, i) => (typeof answer === 'number' ? answer / cases[i].upper - 1 : Infinity));
    console.log(`- ${name}: on average ${(100 * mean(gaps)).toFixed(1)}% above the best known`);
  }
}
