import { Engine, Explainer, NONE, Outcome } from '@tautline/core';
import { Compiler, Solver } from '@tautline/model';
import { Learner } from '@tautline/search';
import { afterEach, expect, test, vi } from 'vitest';
import { byLength, seedCount } from '../../../../test/length';
import { asSet, bruteForce, Generator, valuesOver } from './random-model';

const ORDERS = [
  'input',
  'firstFail',
  'antiFirstFail',
  'smallest',
  'largest',
  'occurrence',
  'mostConstrained',
  'maxRegret',
  'domWDeg',
  'random',
];
const VALUES = [
  'min',
  'max',
  'median',
  'middle',
  'random',
  'split',
  'reverseSplit',
  'interval',
  'excludeMin',
  'excludeMax',
  'excludeMedian',
  'excludeRandom',
];

afterEach(() => vi.restoreAllMocks());

function draw(seed: number) {
  const generator = new Generator(seed);
  for (let i = generator.random.between(3, 7); i > 0; i--) generator.model.add(generator.constraint());
  return generator;
}

function drawOptions(generator: Generator, learning: boolean | undefined) {
  const { random } = generator;
  if (random.below(2) === 0) return { learning, seed: random.below(100) };
  const phase = () => ({
    variables: generator.some(3).map((x) => random.pick([x, x, x, x.neg(), x.plus(2)])),
    order: random.pick(ORDERS),
    value: random.pick(VALUES),
  });
  const restarts = random.pick([undefined, { kind: 'luby', scale: 1 }, { kind: 'constant', scale: 2 }]);
  return { learning, search: [phase(), phase()], freeSearch: random.below(3) === 0, restarts };
}

test.each([true, false, undefined])(
  'solution sets, projections and optima are those of brute force (learning: %s)',
  (learning) => {
    for (let seed = 0; seed < seedCount(150); seed++) {
      const generator = draw(seed);
      const { model, random } = generator;
      const expected = bruteForce(model);
      const solver = new Solver(model, drawOptions(generator, learning));
      const listed = (over) => asSet(Array.from(solver.solutions({ over }), (solution) => solution.value(over)));
      expect(listed(model.variables), `seed ${seed}`).toEqual(asSet(expected));
      const over = generator.some(2);
      const projected = new Set(asSet(expected.map((values) => over.map(({ index }) => values[index]))));
      expect(listed(over), `seed ${seed}`).toEqual([...projected]);
      expect(solver.solveSync().status, `seed ${seed}`).toBe(expected.length > 0 ? 'feasible' : 'infeasible');

      const objective = generator.term().plus(generator.linear(3));
      const sense = random.pick(['minimize', 'maximize']);
      model[sense](objective);
      if (random.below(3) === 0) for (const x of generator.some(3)) model.hint(x, random.between(-2, 3));
      const values = valuesOver(expected, objective);
      const optimum = values.length > 0 ? Math[sense.slice(0, 3)](...values) : undefined;
      const status = values.length > 0 ? 'optimal' : 'infeasible';
      expect(solver.solveSync(), `seed ${seed}`).toMatchObject({ status, objective: optimum, bound: optimum });
    }
  },
);

/** Each solution with values for the helper variables too, found on an engine of its own with no search. */
function withHelpers(model, solutions: number[][]) {
  const engine = new Engine({ learning: true });
  const compiler = new Compiler(engine);
  for (const variable of model.variables) compiler.declare(variable);
  for (const { constraint } of model.constraints) if (!engine.infeasible) compiler.require(constraint);
  compiler.finishNow();
  engine.propagate();
  const { varEnd } = engine;
  const complete = (x: number, sign: number) => {
    if (engine.propagate() !== Outcome.Fixpoint) return undefined;
    if (x >= varEnd) return engine.lb.slice(0, varEnd);
    const { level } = engine;
    for (const value of engine.domain(x ^ sign)) {
      engine.newLevel();
      const found = engine.fix(x ^ sign, value) ? complete(x + 2, sign) : undefined;
      engine.backtrack(level);
      if (found) return found;
    }
    return undefined;
  };
  return solutions.map((values, i) => {
    engine.newLevel();
    const found = values.every((value, index) => engine.fix(compiler.vars[index], value)) && complete(0, i & 1);
    engine.backtrack(0);
    expect(found).toBeTruthy();
    return found;
  });
}

function holdsIn(point, { holes }: Engine, x: number, bound: number) {
  if (x < point.length) return point[x] >= bound;
  const v = x >> 1;
  const isTrue = point[holes.subject[v]] >= holes.low[v] && point[holes.subject[v]] <= holes.high[v];
  return ((x & 1) === 0 ? 1 : -1) * Number(isTrue) >= bound;
}

test('every reason is true when given and implies its conclusion, and every learned clause holds', () => {
  const { addEntry, addFailure } = Explainer.prototype;
  const { learn } = Learner.prototype;
  const checked = { reasons: 0, clauses: 0 };
  let points = [];
  let label = '';
  const checkReason = ({ facts, engine }, first: number, x: number, bound: number) => {
    const stated = Array.from({ length: facts.size - first }, (_, i) => [
      facts.vars[first + i],
      facts.bounds[first + i],
    ]);
    const wereTrue = stated.every(([y, least]) => engine.minBefore(y, facts.position) >= least);
    const counter = points.find(
      (point) =>
        stated.every(([y, least]) => holdsIn(point, engine, y, least)) &&
        (x === NONE || !holdsIn(point, engine, x, bound)),
    );
    if (!wereTrue || counter)
      expect.fail(`${label}: the reason ${stated.join(' ')} is ${counter ? 'too weak' : 'not true'}`);
    checked.reasons++;
  };
  vi.spyOn(Explainer.prototype, 'addEntry').mockImplementation(function (position, bound) {
    const first = this.facts.size;
    addEntry.call(this, position, bound);
    checkReason(this, first, this.engine.entryVar[position], bound);
  });
  vi.spyOn(Explainer.prototype, 'addFailure').mockImplementation(function () {
    addFailure.call(this);
    checkReason(this, 0, NONE, 0);
  });
  vi.spyOn(Learner.prototype, 'learn').mockImplementation(function () {
    if (!learn.call(this)) return false;
    const { vars, bounds, size } = this.analysis;
    const holds = (point) => vars.subarray(0, size).some((x, i) => holdsIn(point, this.engine, x, bounds[i]));
    if (!points.every(holds)) expect.fail(`${label}: a learned clause cuts off a solution`);
    checked.clauses++;
    return true;
  });
  for (let seed = 0; seed < seedCount(200); seed++) {
    const { model } = draw(seed);
    const expected = bruteForce(model);
    label = `seed ${seed}`;
    points = withHelpers(model, expected);
    expect([...new Solver(model, { learning: true }).solutions()], label).toHaveLength(expected.length);
  }
  expect(checked.clauses).toBeGreaterThan(byLength(1000, 80));
  expect(checked.reasons).toBeGreaterThan(checked.clauses);
});
