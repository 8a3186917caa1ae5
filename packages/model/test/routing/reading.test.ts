// However a model spells its arc costs and times, the route moves must judge a tour as the model does.

import { Clock, Random } from '@tautline/core';
import { and, circuit, element, inverse, Model, max, or, subcircuit, sum, table } from '@tautline/model';
import { describe, expect, it } from 'vitest';
import { seedCount } from '../../../../test/length';
import { RuinRecreate } from '../../../search/src/routing/ruin-recreate';
import { atOnce } from '../../src/expressions/steps';
import { distancesOf, networksOf, range, successorsOf } from './support';

const SIZE = 12;
const HORIZON = 5000;
const nodes = range(SIZE);
const stops = nodes.slice(1);
const column = (matrix, j) => matrix.map((row) => row[j]);

/** Its windows lie around the times of the tour 0, 1, 2 and so on. */
function instance(seed) {
  const random = new Random(seed);
  const d = distancesOf(random, SIZE, 20);
  const windows = [[0, 0]];
  for (let j = 1, time = 0; j < SIZE; j++) {
    time += d[j - 1][j];
    windows.push([Math.max(0, time - random.below(150)), time + random.below(200)]);
  }
  const model = new Model();
  return { random, d, windows, model, next: model.ints(SIZE, 0, SIZE - 1) };
}

/** The start at each node, and last the return to node 0. */
function timesOf({ d, windows }, order, first = 0) {
  const times = [];
  let time = first;
  for (const [i, node] of order.entries()) {
    times[node] = time = Math.max(time, windows[node][0]);
    time += d[node][order[i + 1] ?? 0];
  }
  return [...times, time];
}

const lengthOf = ({ d }, order) => order.reduce((total, node, i) => total + d[node][order[i + 1] ?? 0], 0);
const isInTime = (data, order) => timesOf(data, order).every((time, i) => i === SIZE || time <= data.windows[i][1]);

/** Compares the network with `costOf`, which is undefined for an order that the model rules out. */
function expectJudgement(state, costOf, { leavesOut = false, refuses = false } = {}) {
  for (let seed = 0; seed < seedCount(3); seed++) {
    const data = instance(seed);
    state(data);
    const { random } = data;
    const { networks, scale } = networksOf(data.model);
    expect(networks).toHaveLength(1);
    const walk = atOnce(RuinRecreate.of(networks[0], random, new Clock()));
    const constants = new Set();
    const verdicts = new Set();
    for (let trial = 0; trial < 60; trial++) {
      const order = nodes.filter((node) => node === 0 || node === 5 || !leavesOut || random.below(4) > 0);
      for (let moves = trial % 4; moves > 0; moves--) {
        order.splice(random.between(1, order.length - 1), 0, ...order.splice(random.between(1, order.length - 1), 1));
      }
      const cost = costOf(data, order);
      walk.load(successorsOf(order, SIZE));
      expect(walk.isFeasible, `seed ${seed}, order ${order}`).toBe(cost !== undefined);
      if (cost !== undefined) constants.add(cost - scale * walk.cost);
      verdicts.add(walk.isFeasible);
    }
    expect([constants.size, verdicts.has(false)]).toEqual([1, refuses]);
  }
}

function predecessors({ model, next }) {
  const previous = model.ints(SIZE, 0, SIZE - 1);
  model.add(inverse(next, previous));
  return previous;
}

function variablesFor(model, state) {
  return sum(
    nodes.map((i) => {
      const cost = model.int(0, 500);
      model.add(state(cost, i));
      return cost;
    }),
  );
}

const COSTS = {
  'an element of the successor': ({ d, next }) => sum(next.map((x, i) => element(d[i], x))),
  'an element of the whole matrix': ({ d, next }) => sum(next.map((x, i) => element(d.flat(), x.plus(i * SIZE)))),
  'value literals': ({ d, next }) => sum(next.flatMap((x, i) => nodes.map((j) => x.eq(j).times(d[i][j])))),
  'a sum of value literals for each node': ({ d, next, model }) =>
    variablesFor(model, (cost, i) =>
      cost.eq(
        sum(
          nodes.map((j) => next[i].eq(j)),
          d[i],
        ),
      ),
    ),
  'Booleans for the arcs': ({ d, next, model }) => {
    const arcs = nodes.map(() => model.bools(SIZE));
    for (const i of nodes) for (const j of nodes) model.add(arcs[i][j].iff(next[i].eq(j)));
    return sum(arcs.flat(), d.flat());
  },
  'Booleans whose weighted sum is the successor': ({ d, next, model }) => {
    const arcs = nodes.map(() => model.bools(SIZE));
    for (const i of nodes) model.add(sum(arcs[i]).eq(1).and(sum(arcs[i], nodes).eq(next[i])));
    return sum(arcs.flat(), d.flat());
  },
  'Booleans that imply the successor': ({ d, next, model }) => {
    const arcs = nodes.map(() => model.bools(SIZE));
    for (const i of nodes) model.add(and([sum(arcs[i]).eq(1), ...nodes.map((j) => arcs[i][j].implies(next[i].eq(j)))]));
    return sum(arcs.flat(), d.flat());
  },
  'tables of pairs': ({ d, next, model }) =>
    variablesFor(model, (cost, i) =>
      table(
        [next[i], cost],
        nodes.map((j) => [j, d[i][j]]),
      ),
    ),
  'one table of triples': ({ d, next, model }) =>
    variablesFor(model, (cost, i) =>
      table(
        [i, next[i], cost],
        nodes.flatMap((a) => nodes.map((b) => [a, b, d[a][b]])),
      ),
    ),
  implications: ({ d, next, model }) =>
    variablesFor(model, (cost, i) => and(nodes.map((j) => next[i].eq(j).implies(cost.eq(d[i][j]))))),
  'a variable for the total': ({ d, next, model }) => {
    const total = model.int(0, HORIZON);
    model.add(total.eq(variablesFor(model, (cost, i) => cost.eq(element(d[i], next[i])))));
    return total;
  },
  'a variable above the total': ({ d, next, model }) => {
    const total = model.int(0, HORIZON);
    model.add(total.ge(sum(next.map((x, i) => element(d[i], x)))));
    return total;
  },
  'a function of an element': ({ d, next }) =>
    sum(
      next.map((x, i) =>
        element(
          d[i].map((c) => -3 * c),
          x,
        )
          .abs()
          .div(3),
      ),
    ),
  'predecessors by inverse': (data) => sum(predecessors(data).map((x, j) => element(column(data.d, j), x))),
  'predecessors by elements, with a circuit of their own': ({ d, next, model }) => {
    const previous = model.ints(SIZE, 1, SIZE);
    model.add(circuit(previous.map((x) => x.minus(1))));
    for (const j of nodes) model.add(element(next, previous[j].minus(1)).eq(j));
    return sum(previous.map((x, j) => element(column(d, j), x.minus(1))));
  },
};

describe('arc costs are read', () => {
  it.each(Object.keys(COSTS))('from %s', (name) => {
    expectJudgement((data) => {
      data.model.add(circuit(data.next));
      data.model.minimize(COSTS[name](data));
    }, lengthOf);
  });

  it.each([
    ['conditions', (cost, isOut, penalty, way) => isOut.implies(cost.eq(penalty)).and(isOut.or(cost.eq(way)))],
    ['an element', (cost, isOut, penalty, way) => cost.eq(element([way, penalty], isOut))],
  ])('with penalties for leaving nodes out, chosen by %s', (_, choose) => {
    const state = ({ model, next, d }) => {
      model.add(subcircuit(next).and(next[0].ne(0)));
      model.minimize(variablesFor(model, (cost, i) => choose(cost, next[i].eq(i), 40 + i, element(d[i], next[i]))));
    };
    const costOf = (data, order) => order.reduce((total, i) => total - 40 - i, lengthOf(data, order));
    expectJudgement(state, costOf, { leavesOut: true });
  });

  it('with prizes for visits, under a limit on the length', () => {
    const limitOf = (data) => Math.round(0.8 * lengthOf(data, nodes));
    expectJudgement(
      (data) => {
        const { model, next } = data;
        model.add(and([subcircuit(next), next[0].ne(0), COSTS['value literals'](data).le(limitOf(data))]));
        model.maximize(
          sum(
            next.map((x, i) => x.ne(i)),
            nodes,
          ),
        );
      },
      (data, order) => (lengthOf(data, order) > limitOf(data) ? undefined : -order.reduce((a, b) => a + b)),
      { leavesOut: true, refuses: true },
    );
  });
});

const eachArc = (state) => and(nodes.flatMap((i) => stops.filter((j) => j !== i).map((j) => state(i, j))));

/** `t` has the start at each node, and `at` the same but for the return in the place of node 0. */
const TIMES = {
  implications: ({ d, next }, t) => eachArc((i, j) => next[i].eq(j).implies(t[j].ge(t[i].plus(d[i][j])))),
  'clauses over reified rows': ({ d, next, model }, t) =>
    eachArc((i, j) => {
      const isAfter = model.bool();
      return isAfter.iff(t[i].minus(t[j]).le(-d[i][j])).and(or([next[i].ne(j), isAfter]));
    }),
  'large weights': ({ d, next }, t) =>
    eachArc((i, j) => t[j].ge(t[i].plus(d[i][j]).minus(next[i].ne(j).times(HORIZON)))),
  elements: ({ d, next }, t, at) => and(next.map((x, i) => element(at, x).ge(t[i].plus(element(d[i], x))))),
  'elements under a condition': ({ d, next }, t) =>
    and(next.map((x, i) => x.ne(0).implies(element(t, x).ge(t[i].plus(element(d[i], x)))))),
  'equations with a wait': ({ d, next, model }, t, at) =>
    and(next.map((x, i) => sum([t[i], model.int(0, HORIZON), element(d[i], x)]).eq(element(at, x)))),
  'a maximum with the opening time': ({ d, next, windows }, t, at) => {
    const opens = windows.map(([from]) => from);
    return and(next.map((x, i) => element(at, x).eq(max([t[i].plus(element(d[i], x)), element(opens, x)]))));
  },
  predecessors: (data, t) => {
    const previous = predecessors(data);
    return and(stops.map((j) => t[j].ge(element(t, previous[j]).plus(element(column(data.d, j), previous[j])))));
  },
  'arrivals apart from starts': ({ d, next, model, windows }, t) => {
    const arrivals = model.ints(SIZE, 0, HORIZON);
    for (const j of stops) model.add(t[j].eq(max([arrivals[j], windows[j][0]])));
    return eachArc((i, j) => next[i].eq(j).implies(arrivals[j].eq(t[i].plus(d[i][j]))));
  },
};

function withTimes(data, name) {
  const { model, next, windows } = data;
  const t = windows.map(([from, to]) => model.int(from, to));
  const at = [model.int(0, HORIZON), ...t.slice(1)];
  model.add(circuit(next));
  model.add(TIMES[name](data, t, at));
  return at;
}

describe('time windows are read', () => {
  const timedLength = (data, order) => (isInTime(data, order) ? lengthOf(data, order) : undefined);

  it.each(Object.keys(TIMES))('from %s', (name) => {
    const state = (data) => {
      withTimes(data, name);
      data.model.minimize(COSTS['an element of the successor'](data));
    };
    expectJudgement(state, timedLength, { refuses: true });
  });

  it.each(['implications', 'elements'])('from %s where an arc is fixed', (name) => {
    const state = (data) => {
      withTimes(data, name);
      data.model.add(data.next[4].eq(5));
      data.model.minimize(COSTS['value literals'](data));
    };
    const costOf = (data, order) => (order[order.indexOf(4) + 1] === 5 ? timedLength(data, order) : undefined);
    expectJudgement(state, costOf, { refuses: true });
  });

  it('with a cost on the time from leaving to the return', () => {
    const state = (data) => {
      const { model, next, windows } = data;
      const t = windows.map(([from, to], i) => (i === 0 ? model.int(-300, 300) : model.int(from, to)));
      const at = [model.int(0, HORIZON), ...t.slice(1)];
      model.add(circuit(next).and(TIMES['equations with a wait'](data, t, at)));
      model.minimize(at[0].minus(t[0]));
    };
    const costOf = (data, order) => {
      const durations = range(601).flatMap((late) => {
        const shifted = { d: data.d, windows: data.windows.with(0, [late - 300, 300]) };
        const times = timesOf(shifted, order, late - 300);
        return times.every((time, i) => i === SIZE || time <= shifted.windows[i][1]) ? [times[SIZE] - times[0]] : [];
      });
      return durations.length === 0 ? undefined : Math.min(...durations);
    };
    expectJudgement(state, costOf, { refuses: true });
  });

  it('with a cost on the return and on lateness', () => {
    const state = (data) => {
      const at = withTimes(data, 'elements');
      data.model.minimize(sum([at[0].times(3), ...stops.map((j) => max([0, at[j].minus(40 * j)]))]));
    };
    const costOf = (data, order) => {
      const times = timesOf(data, order);
      const cost = stops.reduce((total, j) => total + Math.max(0, times[j] - 40 * j), 3 * times[SIZE]);
      return isInTime(data, order) ? cost : undefined;
    };
    expectJudgement(state, costOf, { refuses: true });
  });
});

it('loads that rise and fall, and an order between two nodes, are read from equations', () => {
  const change = (node) => (node === 0 ? 0 : node % 2 === 1 ? 3 : -2);
  const state = (data) => {
    const { model, next } = data;
    const [loads, places] = [model.ints(SIZE, 0, 10), model.ints(SIZE, 0, SIZE - 1)];
    model.add(and([circuit(next), loads[0].eq(0), places[0].eq(0), places[3].lt(places[5])]));
    model.add(
      eachArc((i, j) =>
        next[i].eq(j).implies(loads[j].eq(loads[i].plus(change(j))).and(places[j].eq(places[i].plus(1)))),
      ),
    );
    model.minimize(COSTS['an element of the successor'](data));
  };
  const costOf = (data, order) => {
    let load = 0;
    const fits = order.map((node) => (load += change(node))).every((each) => each >= 0 && each <= 10);
    return fits && order.indexOf(3) < order.indexOf(5) ? lengthOf(data, order) : undefined;
  };
  expectJudgement(state, costOf, { refuses: true });
});
