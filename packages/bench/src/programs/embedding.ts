// Takes one measurement of the solver as a part of an application, and prints its figures by name.
// usage: node --expose-gc embedding.mjs MEASUREMENT SIZE
import { allDifferent, type IntVar, Model, type SolveOptions, Solver, StoppedError, sum } from 'tautline';
import { configurator, dice, SHAPES } from './configurators';

export type Figures = Readonly<Record<string, number>>;

const SLICES = 10;
const CONFIGURATORS = 5;
const CLICKS = 30;

/** As many constraints as variables, of four kinds, each on a few neighbours. It has solutions. */
function ribbon(size: number): { model: Model; x: IntVar[] } {
  const model = new Model();
  const x = model.ints(size, 0, 99);
  for (let i = 0; i < size; i++) {
    const [a, b, c] = [x[i], x[(i + 1) % size], x[(i + 2) % size]];
    if (i % 4 === 0) model.add(a.plus(3).le(b));
    else if (i % 4 === 1) model.add(a.ne(b));
    else if (i % 4 === 2) model.add(sum([a, b, c], [2, 3, 1]).ge(450));
    else model.add(a.le(40).or(b.le(80)));
  }
  return { model, x };
}

/** Adds a ruler that no search proves shortest within hours. */
function addRuler(model: Model, count: number): Model {
  const marks = model.ints(count, 0, count * count);
  for (let i = 1; i < count; i++) model.add(marks[i - 1].lt(marks[i]));
  model.add(allDifferent(marks.flatMap((mark, i) => marks.slice(0, i).map((earlier) => mark.minus(earlier)))));
  model.minimize(marks[count - 1]);
  return model;
}

/** Adds more pigeons than holes, kept apart pair by pair, which no search refutes within hours. */
function addPigeons(model: Model): Model {
  const holes = model.ints(20, 1, 19);
  for (const [i, hole] of holes.entries()) for (const other of holes.slice(0, i)) model.add(hole.ne(other));
  return model;
}

function liveMegabytes(): number {
  // The second collection frees the buffers that the first found dead.
  for (let i = 0; i < 2; i++) (globalThis.gc as () => void)();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 2 ** 20;
}

function growthOf(samples: readonly number[]): Figures {
  const half = samples.length >> 1;
  const [early, late] = [Math.max(...samples.slice(0, half)), Math.max(...samples.slice(half))];
  return { early, late, growth: late - early };
}

type Edit = (solver: Solver, x: readonly IntVar[], cycle: number) => void;

const narrow: Edit = (solver, x, cycle) => solver.add(x[(cycle * 7919) % x.length].le(90 + (cycle % 9)));

/** Makes the engine create variables, value literals and propagators in the frame. */
const extend: Edit = (solver, x, cycle) => {
  const [a, b, c] = [0, 5, 10].map((offset) => x[(cycle * 7919 + offset) % x.length]);
  solver.add(a.eq(60 + (cycle % 30)).or(a.times(b).ge(c.plus(cycle % 50))));
  solver.add(allDifferent([a, b, c]));
};

/** A model only grows, so what is kept here is the variable itself. */
const declare: Edit = (solver, x, cycle) => solver.add(solver.model.int(0, 99).lt(x[cycle % x.length]));

function cycles(edit: Edit, count: number): Figures {
  const { model, x } = ribbon(10_000);
  const solver = new Solver(model);
  const samples: number[] = [];
  let spent = 0;
  solver.propagate();
  for (let cycle = 0; cycle < count; ) {
    const began = performance.now();
    for (const end = cycle + count / SLICES; cycle < end; cycle++) {
      solver.push();
      edit(solver, x, cycle);
      if (solver.propagate() === null) throw new Error(`cycle ${cycle} fails`);
      solver.pop();
    }
    spent += performance.now() - began;
    samples.push(liveMegabytes());
  }
  return { each: spent / count, ...growthOf(samples) };
}

function build(size: number): Figures {
  const began = performance.now();
  const { model } = ribbon(size);
  if (new Solver(model).propagate()?.size !== size) throw new Error('the model does not propagate');
  return { total: performance.now() - began };
}

async function search(seconds: number): Promise<Figures> {
  const solver = new Solver(addRuler(new Model(), 16));
  const samples: number[] = [];
  for (let slice = 0; slice < SLICES; slice++) {
    const { stopReason } = await solver.solve({ timeLimitMs: (seconds * 1000) / SLICES });
    if (stopReason !== 'timeLimit') throw new Error(`the search ended early: ${stopReason}`);
    samples.push(liveMegabytes());
  }
  return growthOf(samples);
}

/** Stops fresh calls at times from the compilation to deep in the search, by a time limit and by a signal in turn. */
async function stops(call: (limits: SolveOptions) => Promise<unknown>): Promise<Figures> {
  let [gap, overshoot, lastTurn] = [0, 0, 0];
  const noteTurn = (): void => {
    gap = Math.max(gap, performance.now() - lastTurn);
    lastTurn = performance.now();
  };
  for (const [i, ms] of [5, 20, 50, 100, 200, 400, 800, 1600, 3200].entries()) {
    liveMegabytes();
    const began = performance.now();
    const timer = setInterval(noteTurn, 1);
    lastTurn = began;
    await call(i % 2 === 0 ? { timeLimitMs: ms } : { signal: AbortSignal.timeout(ms) });
    noteTurn();
    clearInterval(timer);
    overshoot = Math.max(overshoot, lastTurn - began - ms);
  }
  return { gap, overshoot };
}

function solveStops(model: Model): Promise<Figures> {
  return stops((limits) => new Solver(model).solve(limits));
}

function conflictStops(model: Model): Promise<Figures> {
  return stops((limits) =>
    new Solver(model).conflict(limits).catch((error: unknown) => {
      if (!(error instanceof StoppedError)) throw error;
    }),
  );
}

async function conflict(size: number): Promise<Figures> {
  const { model, x } = ribbon(size);
  for (let i = 0; i < 50; i++) model.add(x[(i * 197) % size].le(x[((i + 1) * 197) % size]));
  model.add(x[(50 * 197) % size].lt(x[0]));
  const began = performance.now();
  const { length } = await new Solver(model).conflict();
  if (length === 0) throw new Error('no conflict is found');
  return { total: performance.now() - began };
}

/** A user picks from what is offered, and now and then takes a pick back. Each click is timed up to the new offer. */
async function clicks(place: number): Promise<Figures> {
  const shape = Object.values(SHAPES)[place];
  const firsts: number[] = [];
  const times: number[] = [];
  for (let seed = 0; seed < CONFIGURATORS; seed++) {
    const { model, options } = configurator(shape, seed);
    const below = dice(seed);
    let began = performance.now();
    const solver = new Solver(model);
    let offer = await solver.viable(options);
    firsts.push(performance.now() - began);
    for (let click = 0, depth = 0; click < CLICKS; click++) {
      const open = options.filter((option) => offer?.get(option).isFixed === false);
      const isUndo = depth > 0 && (open.length === 0 || below(3) === 0);
      const option = open[below(open.length)];
      const values = isUndo ? [] : [...(offer?.get(option) ?? [])];
      depth += isUndo ? -1 : 1;
      began = performance.now();
      if (isUndo) solver.pop();
      else {
        solver.push();
        solver.add(option.eq(values[below(values.length)]));
      }
      offer = await solver.viable(options);
      times.push(performance.now() - began);
      if (offer === null) throw new Error('an offered value leads to no product');
    }
  }
  times.sort((a, b) => a - b);
  return {
    cold: firsts[0],
    first: Math.max(...firsts.slice(1)),
    median: times[times.length >> 1],
    worst: times[times.length - 1],
  };
}

const MEASUREMENTS = {
  clicks,
  narrow: (count: number) => cycles(narrow, count),
  extend: (count: number) => cycles(extend, count),
  declare: (count: number) => cycles(declare, count),
  build,
  search,
  conflict,
  stopRibbon: (size: number) => solveStops(addRuler(ribbon(size).model, 14)),
  stopRuler: (marks: number) => solveStops(addRuler(new Model(), marks)),
  stopConflict: (size: number) => conflictStops(addPigeons(ribbon(size).model)),
};

export type MeasurementName = keyof typeof MEASUREMENTS;

const [name, size] = process.argv.slice(2);
console.log(JSON.stringify(await MEASUREMENTS[name as MeasurementName](Number(size))));
