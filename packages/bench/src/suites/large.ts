import type { Options } from '../options';
import type { Outcome } from '../outcome';
import { race } from '../race';
import { cpSat, scheduleCases, tautlineSolve } from '../scheduling/contenders';
import { mean } from '../score';
import { untimed } from '../scoring';
import { startTable } from '../table';

const makespanOf = ({ answer }: Outcome): number => (typeof answer === 'number' ? answer : Infinity);

export async function run(options: Options): Promise<void> {
  const { cases, outcomes } = await race(options, {
    cases: scheduleCases(options, 'large'),
    ours: tautlineSolve,
    peers: () => [cpSat(options)],
    scoring: untimed('conflicts'),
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

  if (!options.runOurs) return;
  const [ours, ...peers] = makespans;
  for (const [peer, name] of [...outcomes.keys()].slice(1).entries()) {
    const worse = cases.filter((_, i) => ours[i] > peers[peer][i]).map(({ name }) => name);
    console.log(`\n- worse than ${name} on: ${worse.join(', ') || 'none'}`);
  }
}
