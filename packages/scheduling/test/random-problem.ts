import { Random } from '@tautline/core';
import { checkSchedule } from '@tautline/scheduling';

/** A small problem that draws on every feature. Recurring periods appear only with a horizon. */
export function randomProblem(seed, { taskCount = 3, horizon = undefined } = {}) {
  const random = new Random(seed);
  const chance = (share) => random.fraction() < share;
  const sometimes = (share, make) => (chance(share) ? make() : {});
  const several = (min, max, make) => Array.from({ length: random.between(min, max) }, (_, i) => make(i));
  const period = () => {
    const from = random.between(-1, 6);
    const to = from + random.between(0, 2);
    return { from, to, ...sometimes(horizon ? 0.3 : 0, () => ({ every: random.between(3, 5) })) };
  };
  const breaks = (share) => sometimes(share, () => ({ breaks: several(1, 2, period) }));
  const families = ['a', 'b', 'c'];
  const byFamily = (make) => Object.fromEntries(families.map((family) => [family, make()]));
  const capacityPeriod = () => ({
    ...(chance(0.8) ? period() : { from: random.between(0, 6) }),
    capacity: random.between(0, 4),
  });

  const resources = [
    { kind: 'machine', name: 'saw', ...breaks(0.4) },
    {
      kind: 'machine',
      name: 'booth',
      ...breaks(0.2),
      setups: byFamily(() => byFamily(() => random.pick([0, 0, 1, 4]))),
    },
    {
      kind: 'renewable',
      name: 'crew',
      capacity: random.between(1, 3),
      periods: several(0, 2, capacityPeriod),
      ...breaks(0.2),
    },
    {
      kind: 'consumable',
      name: 'paint',
      stock: random.between(0, 4),
      deliveries: several(0, 2, () => ({ at: random.between(0, 5), amount: random.between(1, 3) })),
    },
  ];
  // Each problem leans on some resources, so that its tasks meet there.
  const shares = resources.map(() => random.pick([0, 0.4, 0.9]));
  const mode = () => {
    const uses = resources.flatMap(({ kind }, resource) =>
      chance(shares[resource]) ? [{ resource, amount: kind === 'machine' ? 1 : random.between(1, 2) }] : [],
    );
    const min = Math.max(uses.some((use) => use.resource === 1) ? 1 : 0, random.pick([0, 1, 1, 2, 2, 3]));
    return { duration: chance(0.25) ? { min, max: min + random.between(0, 2) } : min, uses };
  };
  const tasks = Array.from({ length: taskCount }, (_, i) => ({
    name: `t${i}`,
    modes: several(1, chance(0.4) ? 3 : 1, mode),
    family: random.pick(families),
    optional: chance(0.3),
    stretch: chance(0.4),
    weight: random.between(0, 3),
    ...breaks(0.2),
    ...sometimes(0.3, () => ({ release: random.between(-1, 4) })),
    ...sometimes(0.6, () => ({ due: random.between(-1, 6) })),
    ...sometimes(0.2, () => ({ deadline: random.between(2, 8) })),
    ...sometimes(0.1, () => ({ pinned: random.between(0, 5) })),
  }));
  const precedences = several(0, taskCount - 1, () => {
    const from = random.below(taskCount);
    const minLag = random.pick([0, 0, 0, 1, 2, -1, -4]);
    return {
      from,
      to: chance(0.05) ? from : (from + random.between(1, taskCount - 1)) % taskCount,
      type: random.pick(['endToStart', 'endToStart', 'startToStart', 'endToEnd', 'startToEnd']),
      minLag,
      ...sometimes(0.3, () => ({ maxLag: minLag + random.between(0, 2) })),
    };
  });
  const measure = () => [
    random.pick(['makespan', 'tardiness', 'lateTasks', 'flowTime', 'absentTasks']),
    random.between(1, 3),
  ];
  const objective = sometimes(0.75, () => ({ objective: Object.fromEntries(several(1, 3, measure)) }));
  return { ...(horizon !== undefined && { horizon }), resources, tasks, precedences, ...objective };
}

/** Every valid schedule of a problem with a horizon, by trying all and asking the checker. */
export function allSchedules(problem) {
  let schedules = [[]];
  for (const task of problem.tasks) {
    const alone = { ...problem, tasks: [task], precedences: [] };
    const options = task.optional ? [[]] : [];
    for (const mode of task.modes.keys()) {
      for (let start = 0; start <= problem.horizon; start++) {
        for (let end = start; end <= problem.horizon; end++) {
          const placement = [{ name: task.name, start, end, mode }];
          if (checkSchedule(alone, placement).length === 0) options.push(placement);
        }
      }
    }
    schedules = schedules.flatMap((schedule) => options.map((option) => [...schedule, ...option]));
  }
  return schedules.filter((schedule) => checkSchedule(problem, schedule).length === 0);
}

/** The seeds of a property test. */
export function seeds(count) {
  return Array.from({ length: count * Number(process.env.TAUTLINE_SEEDS ?? 1) }, (_, i) => i + 1);
}
