import { Clock, NONE, Random } from '@tautline/core';
import { Definitions, objectiveTerms, totalIn } from '@tautline/flat';
import { atOnce } from '@tautline/model';
import { checkSchedule, Schedule } from '@tautline/scheduling';
import { Rules, Workshop } from '@tautline/search';
import { afterEach, expect, it, vi } from 'vitest';
import { byLength } from '../../../test/length';
import { flatOf } from '../../model/test/flat/support';
import { Annealer } from '../../search/src/scheduling/improving/annealer';
import { FlowLine } from '../../search/src/scheduling/improving/flow-line';
import { readProject } from '../../search/src/scheduling/reading/reading';
import { Verdict } from '../../search/src/scheduling/reading/side-rows';
import { plannersProblem, randomProblem, seeds } from './random-problem';

afterEach(() => vi.restoreAllMocks());

/** A problem as the heuristics read it from its flat model. */
function read(problem, seed) {
  const schedule = Schedule.from(problem);
  const model = schedule.compile();
  const [flat, clock] = [flatOf(model), new Clock()];
  const definitions = atOnce(Definitions.of(flat, clock));
  const goals = atOnce(objectiveTerms(flat, definitions, clock)).vars;
  const reading = atOnce(readProject(flat, definitions, goals, clock));
  if (flat.isInfeasible || reading.project.size === 0) return undefined;
  const workshop = atOnce(Workshop.of(reading.project, clock, new Random(seed), reading.sideRows));
  const tasksIn = (values) => schedule.read({ value: (operand) => evaluate(operand, values) });
  return { flat, reading, workshop, tasksIn };
}

/** A variable, or a variable plus a number. */
function evaluate(operand, values) {
  if (typeof operand === 'number') return operand;
  return operand.operands?.reduce((sum, each) => sum + evaluate(each, values), 0) ?? values[operand.index + 1];
}

it('decodes any list into a valid schedule of the cost that it counts, or says that it is broken', () => {
  const verdicts = [0, 0, 0];
  for (const seed of seeds(150, 50)) {
    const problem = (seed % 3 ? randomProblem : plannersProblem)(seed, { taskCount: 4 + (seed % 5), horizon: 60 });
    const { flat, reading, workshop, tasksIn } = read(problem, seed) ?? {};
    for (let round = 0; workshop && round < 6; round++) {
      const { random, project, decoder, levels } = workshop;
      const units = random.pick(levels);
      workshop.reset(round % 3);
      workshop.listBy(
        units,
        Array.from({ length: units.count }, () => random.fraction()),
      );
      decoder.wishes.set(project.tasks.map((modes) => (round % 2 ? random.below(modes.length) : NONE)));
      const plan = atOnce(workshop.decode());
      if (plan.violation > 0) continue;
      const verdict = atOnce(reading.sideRows.check(plan));
      verdicts[verdict]++;
      if (verdict !== Verdict.Solution) continue;
      const { values } = reading.completion;
      const tasks = tasksIn(values);
      expect(checkSchedule(problem, tasks), `seed ${seed}`).toEqual([]);
      if (flat.objective === undefined) continue;
      expect(plan.cost, `seed ${seed}`).toBe(totalIn(values, flat.objective));
    }
  }
  expect(verdicts[Verdict.Solution]).toBeGreaterThan(byLength(100, 20));
  expect(verdicts[Verdict.Solution]).toBeGreaterThan(8 * verdicts[Verdict.Surprise]);
});

it('gives each move that it takes the plan and the score of a decoding from scratch', () => {
  let [compared, twin] = [0, undefined];
  const { accept } = Annealer.prototype;
  vi.spyOn(Annealer.prototype, 'accept').mockImplementation(function (score) {
    const { decoder } = this.workshop;
    twin.reset(decoder.board.reach);
    Object.assign(twin.decoder, { thrift: decoder.thrift, mostReturns: decoder.mostReturns });
    for (const key of ['list', 'wishes', 'holds']) twin.decoder[key].set(decoder[key]);
    const same = ({ times, modes, cost, violation }) => `${times} ${modes} ${cost} ${violation}`;
    expect(same(decoder.plan)).toBe(same(atOnce(twin.decode())));
    expect(decoder.work).toBeCloseTo(twin.decoder.work);
    compared++;
    accept.call(this, score);
  });
  for (const seed of seeds(40)) {
    const problem = randomProblem(seed, { taskCount: 10, horizon: 80 });
    const { workshop } = read(problem, seed) ?? {};
    twin = read(problem, seed)?.workshop;
    for (const units of workshop?.levels ?? []) {
      const style = { reach: seed % 4, refines: seed % 2 === 0 };
      atOnce(new Annealer(workshop, atOnce(Rules.of(workshop)), units, style).run(8000));
    }
  }
  expect(compared).toBeGreaterThan(byLength(500, 70));
});

it.each(['plain', 'set-ups', 'no waits', 'blocking'])('prices a job in a flow line as the decoder does: %s', (kind) => {
  for (const seed of seeds(5)) {
    const random = new Random(seed);
    const schedule = new Schedule({ horizon: 2000 });
    const setups = { a: { b: random.below(9) }, b: { a: random.below(9), b: 2 } };
    const machines = [0, 1, 2].map((m) => schedule.machine(`m${m}`, kind === 'set-ups' ? { setups } : {}));
    for (let job = 0; job < 7; job++) {
      const terms = { job: `j${job}`, family: random.pick('ab'), release: random.below(30) };
      const tasks = machines.map((machine, m) => {
        const min = random.between(1, 9);
        const duration = kind === 'blocking' && m < 2 ? { min, max: 500 } : min;
        return schedule.task(`t${job}.${m}`, { ...terms, duration, uses: [machine] });
      });
      const lags = kind === 'no waits' || kind === 'blocking' ? { maxLag: random.below(2) } : { minLag: job % 3 };
      for (const m of [1, 2]) schedule.precedence(tasks[m - 1], tasks[m], lags);
    }
    const { workshop } = read(schedule.problem, seed);
    const line = new FlowLine(workshop);
    const others = [3, 0, 5, 1, 4, 2];
    const place = line.bestPlace(Int32Array.from(others), 6, 6, false);
    const makespans = [0, 1, 2, 3, 4, 5, 6].map((at) => {
      workshop.reset(0);
      workshop.list(workshop.levels[0], Int32Array.from(others.toSpliced(at, 0, 6)));
      return atOnce(workshop.decode()).cost;
    });
    expect([line.makespan, place]).toEqual([Math.min(...makespans), makespans.indexOf(line.makespan)]);
  }
});
