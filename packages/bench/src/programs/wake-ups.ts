// Searches a fixed number of nodes of a model in which allDifferent makes holes and the arithmetic reads only bounds.
// It drives the engine itself, since waking on every change is no option of a Solver.
// usage: node wake-ups.mjs CASE events|every
import { Engine, Outcome, TRUE } from '@tautline/core';
import { allDifferent, Compiler, type Consistency, Model, postAtLevel, sum } from '@tautline/model';

export interface WakeUpAnswer {
  readonly nodes: number;
  readonly solutions: number;
  readonly runs: number;
  readonly cpuSeconds: number;
}

const MOST_NODES = 50_000;

function magicSquare(model: Model, consistency: Consistency): void {
  const size = 5;
  const cells = model.ints(size * size, 1, size * size);
  const indices = Array.from({ length: size }, (_, i) => i);
  const rows = indices.map((row) => indices.map((column) => cells[row * size + column]));
  const columns = indices.map((column) => rows.map((row) => row[column]));
  const diagonals = [rows.map((row, i) => row[i]), rows.map((row, i) => row[size - 1 - i])];
  model.add(allDifferent(cells), { consistency: 'domain' });
  for (const line of [...rows, ...columns, ...diagonals]) {
    model.add(sum(line).eq((size * (size * size + 1)) / 2), { consistency });
  }
}

function golombRuler(model: Model, consistency: Consistency): void {
  const length = 55;
  const marks = [model.int(0, 0), ...model.ints(9, 1, length)];
  const distances = marks.flatMap((mark, i) =>
    marks.slice(i + 1).map((later) => {
      const distance = model.int(1, length);
      model.add(distance.eq(later.minus(mark)), { consistency });
      return distance;
    }),
  );
  model.add(allDifferent(distances), { consistency: 'domain' });
}

function allIntervals(model: Model, consistency: Consistency): void {
  const size = 12;
  const notes = model.ints(size, 0, size - 1);
  const steps = model.ints(size - 1, 1, size - 1);
  for (const list of [notes, steps]) model.add(allDifferent(list), { consistency: 'domain' });
  for (const [i, step] of steps.entries()) model.add(step.eq(notes[i + 1].minus(notes[i]).abs()), { consistency });
}

/** Different numbers, in groups of four whose weighted sums are those of one arrangement. */
function weightedSums(model: Model, consistency: Consistency): void {
  const size = 16;
  const numbers = model.ints(size, 1, size);
  const weights = [2, 3, 5, 7];
  model.add(allDifferent(numbers), { consistency: 'domain' });
  for (let first = 0; first < size; first += 4) {
    const places = weights.map((_, i) => (first + 5 * i) % size);
    const total = places.reduce((rest, place, i) => rest + weights[i] * (((place * 7) % size) + 1), 0);
    const terms = places.map((place) => numbers[place]);
    model.add(sum(terms, weights).eq(total), { consistency });
  }
}

/** Depth first in the order of the variables, so that the tree depends on the fixpoints alone. */
function search(model: Model, middleFirst: boolean, wakeOnEveryChange: boolean): WakeUpAnswer {
  const engine = new Engine({ learning: false, wakeOnEveryChange });
  const compiler = new Compiler(engine);
  for (const variable of model.variables) compiler.declare(variable);
  for (const { constraint, consistency } of model.constraints) {
    postAtLevel(compiler, constraint, TRUE, consistency as Consistency);
    compiler.finishNow();
  }
  let nodes = 0;
  let solutions = 0;
  const explore = (): void => {
    while (nodes < MOST_NODES) {
      nodes++;
      if (engine.propagate() === Outcome.Failed) return;
      const x = compiler.vars.find((each) => !engine.isFixed(each));
      if (x === undefined) {
        solutions++;
        return;
      }
      const { level } = engine;
      const value = middleFirst ? engine.next(x, Math.floor((engine.min(x) + engine.max(x)) / 2) - 1) : engine.min(x);
      engine.newLevel();
      engine.fix(x, value);
      explore();
      engine.backtrack(level);
      engine.remove(x, value);
    }
  };
  const before = process.cpuUsage();
  explore();
  const { user, system } = process.cpuUsage(before);
  return { nodes, solutions, runs: engine.runs, cpuSeconds: (user + system) / 1e6 };
}

const MODELS = { magic: magicSquare, golomb: golombRuler, intervals: allIntervals, weighted: weightedSums };
const [name, level, first] = process.argv[2].split(' ');
const model = new Model();
MODELS[name as keyof typeof MODELS](model, level as Consistency);
console.log(JSON.stringify(search(model, first === 'middle', process.argv[3] === 'every')));
