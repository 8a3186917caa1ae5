import { Clock, Random } from '@tautline/core';
import { atOnce } from '@tautline/model';
import { expect, it } from 'vitest';
import { seedCount } from '../../../test/length';
import { Rules } from '../src/scheduling/decoding/rules';
import { Workshop } from '../src/scheduling/decoding/workshop';
import { Evolution } from '../src/scheduling/improving/evolution';
import { GridBuilder } from '../src/scheduling/improving/grid-builder';
import { gridProjectOf } from '../src/scheduling/improving/grid-project';
import { Mode, Project, Sharing } from '../src/scheduling/project';

/** Pools of up to 20 bits and machines, with bookings, releases, lags and tasks that take no time. */
function randomWorkshop(seed, change = (_project) => {}) {
  const random = new Random(seed);
  const [unit, origin] = [random.pick([1, 1, 15, 3600]), random.pick([0, -40, 1e12])];
  const project = new Project();
  project.makespanWeight = 1;
  project.leastMakespan = origin;
  for (let r = random.between(1, 6); r > 0; r--) {
    const isPool = r === 1 || random.below(4) > 0;
    const capacity = isPool ? random.between(1, 2 ** random.between(1, 20)) : 1;
    const from = origin + unit * random.between(-3, 20);
    const bookings = [
      { from, to: from + unit * random.between(1, 6), amount: isPool ? random.between(1, capacity) : 0 },
    ];
    const sharing = isPool ? Sharing.Pool : Sharing.Machine;
    project.resources.push({ sharing, capacity, setups: null, bookings: random.below(2) ? bookings : [] });
  }
  for (let i = 0, count = random.between(3, 25); i < count; i++) {
    const mode = new Mode();
    mode.shortest = mode.longest = unit * random.between(0, 7);
    mode.earliest = origin + unit * random.pick([0, 0, 0, 5]);
    mode.latest = mode.latestEnd = origin + 1000 * unit;
    mode.endTail = 0;
    for (const [resource, { sharing, capacity }] of project.resources.entries()) {
      const amount = sharing === Sharing.Pool ? random.between(1, capacity) : 0;
      if (mode.shortest > 0 && random.below(3) > 0)
        mode.uses.push({ resource, from: 0, to: 0, followsEnd: true, amount });
    }
    project.tasks.push([mode]);
    for (let j = 0; j < i; j++) {
      const lag = unit * random.pick([0, 0, 2]);
      if (random.below(8) === 0) project.arcs.push({ from: 2 * j + 1, to: 2 * i, lag, whenFrom: null, whenTo: null });
    }
  }
  change(project);
  return atOnce(Workshop.of(project, new Clock(), random));
}

it('makes plans on a grid that the decoder confirms, to the minute', () => {
  let packedApart = 0;
  for (let seed = 0; seed < seedCount(800); seed++) {
    const workshop = randomWorkshop(seed);
    const grid = gridProjectOf(workshop);
    const builder = new GridBuilder(workshop, grid);
    if (grid.guards.length > 1) packedApart++;
    for (let round = 0; round < 3; round++) {
      const plan = builder.build(Float64Array.from(workshop.project.tasks, () => workshop.random.fraction()));
      workshop.reset();
      workshop.follow(plan);
      expect(atOnce(workshop.decode()), `seed ${seed}`).toEqual(plan);
    }
  }
  expect(packedApart).toBeGreaterThan(20);
});

it('has no grid for a project that is too fine in time, or whose tasks may overlap their predecessors', () => {
  const lengthen = ({ tasks }) => {
    for (const [i, [mode]] of tasks.entries()) mode.shortest = mode.longest = 1000 + i;
  };
  const overlap = ({ tasks, arcs }) => {
    tasks[0][0].shortest = tasks[0][0].longest = 3600;
    arcs.push({ from: 0, to: 2, lag: 0, whenFrom: null, whenTo: null });
  };
  for (const change of [lengthen, overlap]) expect(gridProjectOf(randomWorkshop(1, change))).toBeUndefined();
});

it('leaves the grid for the decoder once a plan of it breaks a deadline', () => {
  let left = 0;
  for (let seed = 0; seed < 20; seed++) {
    const hurry = ({ tasks }) => {
      const [mode] = tasks.at(-1);
      mode.latest = mode.earliest + 1;
    };
    const workshop = randomWorkshop(seed, hurry);
    const evolution = new Evolution(workshop, atOnce(Rules.of(workshop)));
    atOnce(workshop.decode());
    atOnce(evolution.run(100_000));
    if (evolution.grid === undefined) left++;
    expect(evolution.best.beats(workshop.best), `seed ${seed}`).toBe(false);
  }
  expect(left).toBeGreaterThan(3);
});
