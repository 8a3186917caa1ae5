// Refutes a pigeonhole problem in which each pigeon is a ring of variables held equal by x <= y, so that nearly all
// the work, of pruning and of explaining, falls on that constraint. The search is fixed, and alike for every style.
// usage: node custom.mjs STYLE PIGEONS CHORDS LEARNING SECONDS
import { type Constraint, custom, type IntVar, Model, Solver, type Status } from 'tautline';

export interface CustomAnswer {
  readonly status: Status;
  readonly conflicts: number;
}

export type Style = keyof typeof STYLES;

const RING = 40;

const STYLES = {
  'built in': (x: IntVar, y: IntVar): Constraint => x.le(y),
  plain: (x: IntVar, y: IntVar): Constraint =>
    custom({
      name: 'atMost',
      scope: [x, y],
      wake: 'bounds',
      holds: ([a, b]) => a <= b,
      propagate: (store) => store.setMax(x, store.max(y)) && store.setMin(y, store.min(x)),
    }),
  tuned: (x: IntVar, y: IntVar): Constraint =>
    custom({
      name: 'atMost',
      scope: [x, y],
      wake: ['min', 'max'],
      priority: 'constant',
      idempotent: true,
      holds: ([a, b]) => a <= b,
      propagate: (store) => store.setMax(x, store.max(y), 0) && store.setMin(y, store.min(x), 1),
      explain: (why, hint, bound) => (hint === 0 ? why.atMost(y, bound) : why.atLeast(x, bound)),
    }),
};

function refute(style: Style, pigeons: number, chords: number, learning: boolean, timeLimitMs: number): CustomAnswer {
  const model = new Model();
  const rings = Array.from({ length: pigeons }, () => model.ints(RING, 0, pigeons - 2));
  rings.forEach((ring, i) => {
    ring.forEach((x, at) => {
      for (let step = 1; step <= 1 + chords; step++) model.add(STYLES[style](x, ring[(at + step) % RING]));
    });
    for (const other of rings.slice(0, i)) model.add(ring[RING / 2].ne(other[RING / 2]));
  });
  const search = [{ variables: rings.map(([first]) => first) }];
  const { status, stats } = new Solver(model, { learning, search }).solveSync({ timeLimitMs });
  return { status, conflicts: stats.conflicts };
}

const [style, pigeons, chords, learning, seconds] = process.argv.slice(2);
const answer = refute(style as Style, Number(pigeons), Number(chords), learning === 'true', Number(seconds) * 1000);
console.log(JSON.stringify(answer));
