// Each propagator whose work grows with its data, on data of size n that makes it work hard.
import { Clock, Domain, ONE, TRUE } from '@tautline/core';
import * as p from '@tautline/propagators';
import { finish } from './relaxation/support';

const list = (n, make) => Array.from({ length: n }, (_, i) => make(i));
const entries = (vars) => ({ vars, offsets: vars.map(() => 0) });
const ints = (engine, n, min, max) => list(n, () => engine.newVar(min, max));
const terms = (vars, scale = 1) => ({ vars, weights: vars.map((_, i) => scale * (1 + (i % 7))) });
const evens = (n) => Domain.of(list(n, (i) => 2 * i));

/** Half are fixed to the values from 0 up, and the others may take those and many more. */
const halfFixed = (engine, n, max) =>
  list(n, (i) => (i % 2 === 0 ? engine.newVar(i / 2, i / 2) : engine.newVar(0, max)));

function shuffled(n, random) {
  const items = list(n, (i) => i);
  for (let i = n - 1; i > 0; i--) {
    const j = random.below(i + 1);
    [items[i], items[j]] = [items[j], items[i]];
  }
  return items;
}

/** Every second task is fixed, a gap of 1 from the next, so that the others must be pushed past them all. */
function tasks(engine, n, random) {
  const two = engine.newVar(2, 2);
  const starts = shuffled(n, random).map((i) =>
    i % 2 === 0 ? engine.newVar(1.5 * i, 1.5 * i) : engine.newVar(random.below(n), 4 * n + random.below(n)),
  );
  const all = starts.map((x) => ({ start: { x, offset: 0 }, end: { x, offset: 2 }, duration: two, present: TRUE }));
  return [new p.Tasks(all), starts];
}

const unitDemands = (n) => new Int32Array(n).fill(ONE);

/** The sum of the variables is at most `limit`, told only by tests of boxes. */
function sumAtMost(n, limit) {
  const total = (values) => values.reduce((sum, value) => sum + value, 0);
  return {
    cost: 2 * n,
    test: (low, high) => (total(low) > limit ? p.Truth.False : total(high) > limit ? p.Truth.Unknown : p.Truth.True),
    focus: () => null,
  };
}

function table(engine, n, random) {
  const vars = [engine.newVar(0, 2 * n), ...ints(engine, 5, 0, 9)];
  return coded(
    vars,
    shuffled(n, random).map((i) => [2 * i, ...list(5, () => random.below(10))]),
  );
}

function coded(vars, rows) {
  const columns = vars.map((_, i) => [...new Set(rows.map((row) => row[i]))].sort((a, b) => a - b));
  const first = [0];
  for (const { length } of columns) first.push(first.at(-1) + length);
  const entryOf = columns.map((values, i) => new Map(values.map((value, k) => [value, first[i] + k])));
  const cells = rows.flatMap((row) => row.map((value, i) => entryOf[i].get(value)));
  return {
    vars,
    values: new Float64Array(columns.flat()),
    rows: new p.CodedRows(rows.length, new Int32Array(first), new Int32Array(cells)),
  };
}

const posting = (make) => (engine, n, random) => {
  const propagator = make(engine, n, random);
  engine.post(propagator);
  return [...propagator.scope];
};

const onTasks = (make) => (engine, n, random) => {
  const [all, starts] = tasks(engine, n, random);
  engine.post(make(all, n));
  return starts;
};

/** Each posts its propagator, and returns variables to branch on. */
export const LARGE_CASES = {
  AtMostOne: posting((engine, n) => new p.AtMostOne(ints(engine, n, 0, 1))),
  LinearLessEqual: posting((engine, n) => new p.LinearLessEqual(terms(ints(engine, n, 0, 1000)), 5000, TRUE)),
  LinearEqual: posting((engine, n) => new p.LinearEqual(terms(ints(engine, n, 0, 1000)), 5000)),
  LinearNotEqual: posting(
    (engine, n) => new p.LinearNotEqual(terms([...ints(engine, n, 1, 1), ...ints(engine, 3, 0, 9)]), 4 * n, TRUE),
  ),
  WideLessEqual: posting((engine, n) => new p.WideLessEqual(terms(ints(engine, n, 1, 1e14), 1000), 1e15, TRUE)),
  WideNotEqual: posting(
    (engine, n) => new p.WideNotEqual(terms([...ints(engine, n, 1, 1), ...ints(engine, 2, 0, 9)], 1e14), 0, TRUE),
  ),
  Equal(engine, n) {
    const [x, y, guard] = [engine.newVarOf(evens(n)), engine.newVar(0, 2 * n), engine.newBool()];
    engine.post(new p.Equal(x, y, 0, guard));
    return [guard, x, y];
  },
  Differences(engine, n, random) {
    const vars = ints(engine, n, 0, 10 * n);
    const graph = new p.Differences(engine);
    for (const i of shuffled(n - 1, random)) graph.add(vars[i], vars[i + 1], 1);
    return vars;
  },
  Disequalities(engine, n) {
    const [hubs, rim] = [ints(engine, 8, 1, 9), ints(engine, n, 0, 1e6)];
    const graph = new p.Disequalities(engine);
    for (const hub of hubs) for (const x of rim) graph.add(hub, x, 0);
    return hubs;
  },
  ValueElimination: posting((engine, n) => new p.ValueElimination(entries(ints(engine, n, 0, 1e6)), null, TRUE)),
  HallIntervals: posting((engine, n, random) => {
    const vars = shuffled(n, random).map((i) => engine.newVar(Math.max(0, i - random.below(4)), i + random.below(4)));
    return new p.HallIntervals(entries(vars));
  }),
  HallSets: posting((engine, n) => {
    const vars = list(n, (i) => engine.newVar(0, i < n / 2 ? n / 2 - 1 : n));
    return new p.HallSets(entries(vars), null, 'domain');
  }),
  'HallSets on bounds': posting((engine, n) => new p.HallSets(entries(halfFixed(engine, n, 2 * n)), null, 'boundsD')),
  FixedBounds: posting((engine, n) => new p.FixedBounds(entries(halfFixed(engine, n, 2 * n)))),
  SomeEqual(engine, n, random) {
    const vars = [engine.newVar(0, 2 * n), ...shuffled(n, random).map((i) => engine.newVar(2 * i, 2 * i))];
    const guard = engine.newBool();
    engine.post(new p.SomeEqual(entries(vars), null, guard));
    return [guard, vars[0]];
  },
  Channel: posting((engine, n) => new p.Channel(entries(ints(engine, 2 * n, 0, n - 1)))),
  Subtours: posting((engine, n) => {
    const next = list(n, (i) => (i % 2 === 0 ? engine.newVar(i + 1, i + 1) : engine.newVar(0, n - 1)));
    return new p.Subtours(entries(next));
  }),
  Connectivity: posting((engine, n) => {
    const next = list(n, (i) => engine.newVar(i < n / 2 ? 0 : n / 2 - 1, n - 1));
    for (let i = 0; i < n; i++) engine.remove(next[i], i);
    return new p.Connectivity(entries(next));
  }),
  Throttled: posting(
    (engine, n) => new p.Throttled(new p.Connectivity(entries(list(n, (i) => engine.newVar(i === 0 ? 1 : 0, n - 1))))),
  ),
  Element(engine, n, random) {
    const vars = list(n, (i) => engine.newVar(i % 2 === 0 ? 0 : 62, 62 + random.below(2)));
    const [index, z] = [engine.newVar(0, n - 1), engine.newVar(0, 200)];
    engine.post(
      new p.Element(
        index,
        0,
        vars,
        list(n, (i) => (i % 2 === 0 ? 0 : 100)),
        z,
      ),
    );
    return [z, index, z, index];
  },
  Lookup(engine, n, random) {
    const [index, z] = [engine.newVar(0, n - 1), engine.newVarOf(evens(n))];
    engine.post(
      new p.Lookup(
        index,
        0,
        shuffled(n, random).map((i) => 2 * i),
        z,
      ),
    );
    return [z, index];
  },
  Maximum: posting(
    (engine, n) =>
      new p.Maximum(
        ints(engine, n, 0, 1000),
        list(n, () => 0),
        engine.newVar(0, 900),
      ),
  ),
  Lex: posting((engine, n) => {
    const side = () => list(n, (i) => (i < n - 4 ? engine.newVar(1, 1) : engine.newVar(0, 3)));
    return new p.Lex(
      side(),
      side(),
      list(n, () => 0),
      true,
      engine.newBool(),
    );
  }),
  CountedValue: posting((engine, n) => {
    const vars = list(n, (i) => engine.newVar(i, i + 1));
    return new p.CountedValue(entries(vars), engine.newVar(0, n), engine.newVar(0, 3));
  }),
  'DistinctCount with no value to spare': posting((engine, n) => {
    const vars = list(n, (i) => (i % 2 === 0 ? engine.newVar(i, i) : engine.newVar(0, n)));
    return new p.DistinctCount(entries(vars), engine.newVar(0, n / 2));
  }),
  'DistinctCount with no repeat to spare': posting(
    (engine, n) => new p.DistinctCount(entries(halfFixed(engine, n, 2 * n)), engine.newVar(n, n)),
  ),
  CardinalityFlow: posting((engine, n) => {
    // It is posted on no more than this.
    const [count, values] = [Math.min(n, 128), Math.min(n / 2, 128)];
    return new p.CardinalityFlow(
      entries(ints(engine, count, 0, values - 1)),
      list(values, (i) => i),
      entries(ints(engine, values, 1, 2)),
    );
  }),
  PackingBound: posting((engine, n) => {
    const sizes = list(n, (i) => n + i);
    return new p.PackingBound(entries(ints(engine, n, 0, n / 2 - 1)), sizes, entries(ints(engine, n / 2, 0, 4 * n)));
  }),
  AllowedRows: posting((engine, n, random) => new p.AllowedRows(table(engine, n, random), TRUE)),
  ForbiddenRows: posting((engine, n, random) => {
    const vars = [engine.newVar(0, 2 * n), engine.newBool()];
    return new p.ForbiddenRows(
      coded(
        vars,
        shuffled(n, random).map((i) => [2 * i, 1]),
      ),
      TRUE,
    );
  }),
  LayeredGraph: posting((engine, n) => {
    // All variables take one of 16 values, the same.
    const edges = (i) => list(16, (k) => [i === 0 ? 0 : k, k, i === n - 1 ? 0 : k]);
    return new p.LayeredGraph(list(n, (i) => ({ x: engine.newVar(0, 20), states: i === 0 ? 1 : 16, edges: edges(i) })));
  }),
  Separation: onTasks((all) => new p.Separation([all], null)),
  EdgeFinding: onTasks((all) => new p.EdgeFinding(all)),
  Setups: onTasks((all, n) => {
    const gaps = list(3, (from) => list(3, (to) => Number(from !== to)));
    return new p.Setups(all, {
      of: list(n, (i) => i % 3),
      work: list(n, () => 2),
      direct: gaps,
      least: gaps,
      widest: 1,
    });
  }),
  OrderTransfer(engine, n, random) {
    const [from, starts] = tasks(engine, n, random);
    const two = engine.newVar(2, 2);
    const next = ints(engine, n, 0, 20 * n);
    const to = next.map((x) => ({ start: { x, offset: 0 }, end: { x, offset: 2 }, duration: two, present: TRUE }));
    engine.post(new p.OrderTransfer(from, new p.Tasks(to)));
    return [...starts, ...next];
  },
  Evaluation(engine, n) {
    const vars = [...ints(engine, n, 1, 1), ...ints(engine, 2, 0, 9)];
    engine.post(
      new p.Evaluation(vars, engine.newVar(0, 2 * n), (values) => values.reduce((sum, value) => sum + value)),
    );
    return vars.slice(n);
  },
  TimeTable: onTasks((all, n) => new p.TimeTable(all, unitDemands(n), ONE)),
  Overload: onTasks((all, n) => new p.Overload(all, unitDemands(n), ONE, 0)),
  ForwardCheck: posting((engine, n) => {
    const vars = [...ints(engine, n, 1, 1), ...ints(engine, 2, 0, 999)];
    return new p.ForwardCheck(vars, (values) => values.reduce((sum, value) => sum + value) % 3 === 0, n, TRUE);
  }),
  ReachableSums: posting((engine, n) => new p.ReachableSums(terms(ints(engine, n, 0, 3), 2), 6 * n, 'domain')),
  RealBounds: posting((engine, n) => new p.RealBounds(ints(engine, n, 0, 1000), sumAtMost(n, 900))),
  LinearSystem(engine, n, random) {
    const vars = ints(engine, n / 4, -1000, 1000);
    const rows = list(10, () => {
      const weights = vars.map(() => random.pick([-1, 1]) * random.between(1, 99));
      const signed = { vars: vars.map((x, j) => (weights[j] > 0 ? x : x ^ 1)), weights: weights.map(Math.abs) };
      engine.post(new p.LinearLessEqual(signed, 500, TRUE));
      return { columns: [...vars.keys()], weights, constant: -500, low: -Infinity, high: 0, outside: false };
    });
    engine.post(new p.LinearSystem(vars, new p.Polytope(vars.length, rows)));
    return vars;
  },
  CreepWatchdog(engine, n) {
    const vars = ints(engine, n, 0, 1e9);
    new p.CreepWatchdog(engine);
    // A ring that closes in on 0 at a slope just below 1.
    for (const [i, x] of vars.entries()) {
      const weights = i === 0 ? [1e6, 1e6 - 1] : [1, 1];
      engine.post(new p.LinearLessEqual({ vars: [x, vars.at(i - 1) ^ 1], weights }, i === 0 ? 1000 : 0, TRUE));
    }
    return vars;
  },
  LinearRelaxation(engine, n, random) {
    const vars = ints(engine, n, 0, 3);
    const columns = vars.map((x) => ({ x, min: 0, max: 3, cost: random.between(1, 99) }));
    const rows = list(n, (i) => {
      const used = [...new Set([i, ...list(6, () => random.below(n))])];
      return { columns: used, coefficients: used.map(() => random.between(1, 9)), low: 20, high: Infinity };
    });
    const data = { columns, rows, objective: engine.newVar(0, 300 * n), constant: 0 };
    engine.post(new p.LinearRelaxation(finish(p.buildProgram(engine, data, new Clock()))));
    return vars;
  },
  Supports: posting((engine, n) => new p.Supports(ints(engine, n, 0, 3), sumAtMost(n, 2 * n), 'domain')),
};

/**
 * Propagates, and then halves the domains of random variables, starting again after a failure or a solution. `settle`
 * propagates, and returns whether that succeeded. It ends only when `isDone` says so or the base level fails.
 */
export function dive(engine, vars, random, settle, isDone) {
  if (!settle()) return;
  const open = vars.filter((x) => !engine.isFixed(x));
  for (let misses = 0; open.length > 0 && !isDone(); ) {
    const x = random.pick(open) ^ random.below(2);
    if (!engine.isFixed(x)) {
      engine.newLevel();
      engine.ticks += 8;
      const middle = random.between(engine.min(x) + 1, engine.max(x));
      const isMade = random.below(2) === 0 ? engine.setMin(x, middle) : engine.fix(x, engine.next(x, middle - 1));
      if (isMade && settle()) continue;
    } else if (++misses < 8) continue;
    misses = 0;
    engine.backtrack(0);
  }
}
