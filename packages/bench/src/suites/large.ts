import type { Options } from '../options';
import { type Outcome, race } from '../race';
import { cpSat, scheduleCases, tautlineSolve } from '../scheduling/contenders';
import { mean } from '../score';
import { startTable } from '../table';

const makespanOf = ({ answer }: Outcome): number => (typeof answer === 'number' ? answer : Infinity);

export async function run(options: Options): Promise<void> {
  const { cases, outcomes } = await race(options, {
    cases: scheduleCases(options, 'large'),
    ours: () => tautlineSolve(options),
    peers: () => [cpSat(options)],
    work: 'conflicts',
    untimed: true,
  });
  if (cases.length === 0) return;

  const makespans = [...outcomes.values()].map((list) => list.map(makespanOf));
  const gaps = makespans.map((list) => list.map((makespan, i) => 100 * (makespan / cases[i].upper - 1)));
  console.log();
  const printRow = startTable(
    ['case', 'best known', ...[...outcomes.keys()].map((name) => `${name}, % above`)],
    cases.map(({ name }) => name),
  );
  for (const [i, { name, upper }] of cases.entries())
    printRow([name, upper, ...gaps.map((list) => list[i].toFixed(1))]);
  printRow(['mean', '', ...gaps.map((list) => mean(list).toFixed(1))]);

  const [ours, peer] = makespans;
  if (peer === undefined) return;
  const worse = cases.filter((_, i) => ours[i] > peer[i]).map(({ name }) => name);
  console.log(`\n- worse than CP-SAT on: ${worse.join(', ') || 'none'}`);
}
