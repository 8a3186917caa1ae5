// Alone, on graphs larger than the harness can enumerate: beside its sisters most of its rules would rarely get a turn.

import { Engine, Explainer, NONE, Outcome, Random, signed } from '@tautline/core';
import { Connectivity } from '@tautline/propagators';
import { expect, it } from 'vitest';
import { seedCount } from '../../../test/length';

const NODES = 7;
const nodes = [...Array(NODES).keys()];

/** The successors of every cycle that extends `path` with nodes above its first. */
function* cyclesFrom(path) {
  const next = [...nodes];
  path.forEach((node, i) => {
    next[node] = path[(i + 1) % path.length];
  });
  yield next;
  for (const node of nodes) if (node > path[0] && !path.includes(node)) yield* cyclesFrom([...path, node]);
}

const tours = nodes.flatMap((node) => [...cyclesFrom([node])]);

/** Whether a tour makes the fact x >= bound true, for a successor or one of its value literals. */
function satisfies(tour, { holes }, x, bound) {
  const subject = holes.subject[x >> 1];
  const value = subject === NONE ? tour[(x >> 1) - 1] : Number(tour[(subject >> 1) - 1] === holes.low[x >> 1]);
  return signed(x, value) >= bound;
}

function toursAllowedBy(engine, { vars, bounds, size }) {
  let allowed = tours;
  for (let i = 0; i < size; i++) allowed = allowed.filter((tour) => satisfies(tour, engine, vars[i], bounds[i]));
  return allowed;
}

it('Connectivity gives reasons that hold of every tour', () => {
  const random = new Random(1);
  let explained = 0;
  for (let run = 0; run < seedCount(200, 200); run++) {
    const engine = new Engine({ learning: true });
    const vars = nodes.map(() => engine.newVar(0, NODES - 1));
    const id = engine.post(new Connectivity({ vars, offsets: nodes.map(() => 0) }));
    engine.propagate();
    const explainer = new Explainer(engine);
    const planted = random.pick(tours);
    const density = random.between(1, 4);
    engine.newLevel();
    for (const from of nodes) {
      const kept = run % 4 === 0 ? random.pick(nodes) : planted[from];
      for (const to of nodes) if (to !== kept && random.below(10) >= density) engine.remove(vars[from], to);
    }
    const failed = engine.propagate() === Outcome.Failed;
    for (let at = 0; at < engine.top; at++) {
      const [x, bound] = [engine.entryVar[at], engine.entryNew[at]];
      if (x < 0 || engine.entryCause[at] >> 2 !== id) continue;
      explainer.facts.size = 0;
      explainer.addEntry(at, bound);
      const { facts } = explainer;
      for (let i = 0; i < facts.size; i++) expect(facts.min(facts.vars[i])).toBeGreaterThanOrEqual(facts.bounds[i]);
      expect(toursAllowedBy(engine, facts).filter((tour) => !satisfies(tour, engine, x, bound))).toEqual([]);
      explained++;
    }
    if (!failed) continue;
    explainer.facts.size = 0;
    explainer.addFailure();
    expect(toursAllowedBy(engine, explainer.facts)).toEqual([]);
  }
  expect(explained).toBeGreaterThan(200);
});
