import { Random } from '@tautline/core';
import { checkSchedule } from '@tautline/scheduling';
import { seedCount } from '../../../test/length';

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

/** A random problem that also has some of orders, shop rules, costs, a task under way and a previous plan. */
export function plannersProblem(seed, options) {
  const problem = randomProblem(seed, options);
  const random = new Random(seed + 0x51ed);
  const chance = (share) => random.fraction() < share;
  const { tasks, resources } = problem;
  const some = (terms) => Object.fromEntries(Object.entries(terms).filter(() => chance(0.4)));
  Object.assign(resources[1], some({ initialFamily: random.pick(['a', 'b', 'd']), setupsInWorkingTime: true }));
  if (resources[1].setupsInWorkingTime) resources[1].breaks ??= [{ from: random.between(0, 3), to: 4 }];
  for (const task of tasks) {
    for (const mode of task.modes) {
      mode.cost = random.below(4);
      if (chance(0.2)) mode.produces = [{ resource: 3, amount: random.between(1, 2) }];
    }
    if (chance(0.12)) task.pinned = random.between(-3, -1);
    if (chance(0.1)) task.pinnedMode = random.below(task.modes.length);
    if (chance(0.3))
      Object.assign(task, { stretch: true, freesInBreaks: true, breaks: [{ from: 1, to: random.between(2, 4) }] });
  }
  if (chance(0.5)) {
    const dates = some({ release: random.below(3), deadline: random.between(3, 8), optional: chance(0.8) });
    const members = random.pick([[0, 1], [1, 0], [1], [...tasks.keys()]]);
    problem.orders = [{ name: 'o', tasks: members, due: random.below(6), weight: random.below(4), ...dates }];
  }
  const canUse = ({ modes }) => modes.some(({ uses }) => uses.some((use) => use.resource === 0));
  if (chance(0.5) && canUse(tasks[0]) && canUse(tasks[1])) problem.sameResource = [[0, 1]];
  if (chance(0.5)) {
    const former = ({ name, modes }) => ({
      name,
      start: random.below(5),
      ...(chance(0.9) && { mode: random.below(modes.length) }),
    });
    problem.previous = {
      tasks: tasks.filter(() => chance(0.8)).map(former),
      ...some({ frozenUntil: random.below(4) }),
    };
  }
  const measures = ['earliness', 'maxTardiness', 'cost', 'setupTime', 'changedTasks'];
  problem.objective = {
    ...problem.objective,
    ...some(Object.fromEntries(measures.map((name) => [name, random.between(1, 3)]))),
  };
  return problem;
}

/** Every valid schedule of a problem with a horizon, by trying all and asking the checker. */
export function allSchedules(problem) {
  let schedules = [[]];
  for (const task of problem.tasks) {
    // What another task may supply or shorten is left to the check of the whole.
    const resources = problem.resources.map(({ initialFamily, ...rest }) => ({ ...rest, stock: 1000 }));
    const alone = { horizon: problem.horizon, resources, tasks: [task], precedences: [] };
    const options = task.optional || problem.orders ? [[]] : [];
    for (const mode of task.modes.keys()) {
      for (let start = Math.min(0, task.pinned ?? 0); start <= problem.horizon; start++) {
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
export function seeds(count, short?) {
  return Array.from({ length: seedCount(count, short) }, (_, i) => i + 1);
}

const TIMES = 'horizon from to every at release due deadline pinned minLag maxLag duration setups'.split(' ');

/** The same problem in a unit that is `factor` times finer, with an objective that is `factor` times as large. */
export function scaled(problem, factor) {
  const walk = (value, isTime) => {
    if (typeof value !== 'object') return isTime ? value * factor : value;
    if (Array.isArray(value)) return value.map((item) => walk(item, false));
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, walk(item, isTime || TIMES.includes(key))]),
    );
  };
  const precedences = problem.precedences.map(({ from, to, ...lags }) => ({ from, to, ...walk(lags, false) }));
  const { lateTasks = 0, absentTasks = 0, ...timed } = problem.objective ?? { makespan: 1 };
  const objective = { ...timed, lateTasks: lateTasks * factor, absentTasks: absentTasks * factor };
  return { ...walk(problem, false), precedences, objective };
}

/** A problem with more choice of order and length than `randomProblem` has. The seed picks the features. */
export function crowdedProblem(seed) {
  const random = new Random(seed);
  const kind = ['machines', 'crew', 'both', 'set-ups', 'breaks'][seed % 5];
  const resources = [
    { kind: 'machine', name: 'saw', ...(kind === 'breaks' && { breaks: [{ from: 8, to: 12, every: 12 }] }) },
    { kind: 'machine', name: 'booth', ...(kind === 'set-ups' && { setups: { a: { b: 5 }, b: { a: 3, c: 1 } } }) },
    { kind: 'renewable', name: 'crew', capacity: random.between(2, 3) },
  ];
  const mode = () => {
    const min = random.between(1, 7);
    const machine = kind === 'crew' ? [] : [{ resource: random.below(2), amount: 1 }];
    const crew = kind === 'crew' || kind === 'both' ? [{ resource: 2, amount: random.between(1, 2) }] : [];
    return { duration: random.below(2) ? min : { min, max: min + random.between(1, 4) }, uses: [...machine, ...crew] };
  };
  const tasks = Array.from({ length: random.between(4, 5) }, (_, i) => ({
    name: `t${i}`,
    family: 'abc'[i % 3],
    optional: random.below(4) === 0,
    stretch: random.below(2) === 0,
    release: random.below(4),
    due: random.between(4, 15),
    modes: random.below(4) ? [mode()] : [mode(), mode()],
  }));
  const precedences = Array.from({ length: random.below(3) }, (_, from) => {
    const type = random.pick(['endToStart', 'startToStart', 'endToEnd', 'startToEnd']);
    return { from, to: random.between(from + 1, 3), type, ...(random.below(2) === 0 && { maxLag: random.below(8) }) };
  });
  const measure = random.pick(['makespan', 'makespan', 'tardiness', 'flowTime', 'lateTasks']);
  return {
    horizon: 100,
    resources,
    tasks,
    precedences,
    objective: { [measure]: 1, absentTasks: random.between(1, 9) },
  };
}
