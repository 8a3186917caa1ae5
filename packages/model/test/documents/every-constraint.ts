import { workingTime } from '@tautline/model';
import {
  allDifferent,
  and,
  binPacking,
  circuit,
  count,
  cumulative,
  disjunctive,
  element,
  globalCardinality,
  inverse,
  lexLess,
  lexLessEq,
  Model,
  max,
  min,
  nonOverlapping,
  nValues,
  or,
  portable,
  regular,
  subcircuit,
  sum,
  table,
  xor,
} from 'tautline';

export const apart = portable('apart', ([x, y], { gap }) => x.minus(y).abs().ge(gap));

/** The model that version-1.json states. Each rule is tied to a Boolean, and as many as possible should hold. */
export function everyConstraint() {
  const model = new Model();
  const q = model.ints(3, 0, 2, 'q');
  const [x, y, z] = q;
  const w = model.int([-2, 0, 1, 2], 'w');
  const [a, b] = [model.bool('a'), model.bool()];
  const shared = x.plus(y);
  const spans = [
    [0, 1],
    [3, 9],
  ];
  const rules = {
    sum: sum([shared, z, 4], [2, -3, 1]).eq(shared.minus(w)),
    product: x.times(w).ne(y.times(2)),
    division: y.div(w).lt(z.mod(w)),
    power: w.pow(x).le(w.abs()),
    extremes: min([x, y, 1]).gt(max([z, w]).neg()),
    element: element([z, 2, w], y).ge(1),
    membership: shared.in([0, 2, 3]),
    logic: or([and([a, x.eq(1)]), b.not()]),
    implication: a.implies(b).iff(z.eq(0)),
    parity: xor([a, b, x.lt(y)]),
    different: allDifferent(q),
    differentExcept: allDifferent([x, y, w], { except: 0 }),
    allowed: table(
      [x, y],
      [
        [0, 1],
        [1, 2],
        [2, 2],
      ],
    ),
    forbidden: table(
      [y, w],
      [
        [2, -2],
        [1, 1],
      ],
      { forbidden: true },
    ),
    regular: regular(q, {
      start: 'even',
      accepting: [1],
      transitions: [
        ['even', 1, 1],
        [1, 2, 1],
        [1, 0, 1],
        ['even', 0, 'even'],
      ],
    }),
    counts: count([x, y, w], z).lt(nValues(q)),
    cardinality: globalCardinality([x, y, z], [0, 2], [1, w]),
    closedCardinality: globalCardinality([x, y], [1, 2], [a, b], { closed: true }),
    inverse: inverse([x, y], [z, w]),
    circuit: circuit(q),
    subcircuit: subcircuit([x, w, z]),
    lexLess: lexLess([x], [y, z]),
    lexLessEq: lexLessEq([z, w, x], [y, 1]),
    cumulative: cumulative(
      [
        { start: x, duration: 2, demand: y },
        { start: z, duration: w, demand: 1, present: a },
      ],
      2,
    ),
    disjunctive: disjunctive(
      [
        { start: x, duration: y },
        { start: z, duration: 1, present: b },
      ],
      { strict: true },
    ),
    setups: disjunctive(
      [
        { start: x, duration: 1 },
        { start: w, duration: 1 },
      ],
      {
        setup: [
          [0, 1],
          [2, 0],
        ],
      },
    ),
    rectangles: nonOverlapping(
      [
        { x, y, width: 1, height: 2 },
        { x: z, y: w, width: 2, height: a },
      ],
      { strict: true },
    ),
    packing: binPacking(
      [
        { bin: a, size: 1 },
        { bin: b, size: x },
      ],
      [w, y],
    ),
    calendar: workingTime(x, spans).lt(workingTime(shared, spans)),
    portable: apart([shared, w], { gap: 2, note: { ref: 'v0', list: [null, true, 'text', 0.5] } }),
  };
  const held = Object.entries(rules).map(([name, rule]) => {
    const holds = model.bool(name);
    model.add(holds.iff(rule), { name });
    return holds;
  });
  model.add(shared.le(3), { consistency: 'boundsZ', structural: true });
  model.maximize(sum(held), { priority: 1 });
  model.minimize(w);
  model.addSoft(x.eq(2), { name: 'wish', weight: 3 });
  model.addSoft(z.ne(y), { priority: -1 });
  model.hint(w, 1);
  return model;
}
