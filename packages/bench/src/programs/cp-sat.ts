// Solves a job shop, flexible job shop or single-mode project with CP-SAT on one thread, and prints the answer as
// `tautline solve --json` does.
// usage: node cp-sat.mjs INSTALL_FOLDER PROBLEM.json SECONDS
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ModeData, ScheduleProblem } from '@tautline/scheduling';
import type { Answer } from '../scheduling/answer';

// The part of or-tools-wasm that is used here: the package is not installed when types are checked.
interface Term {
  plus(offset: number): Term;
  le(other: Term): object;
}

interface CpModel {
  newIntVar(min: number, max: number): Term;
  newBoolVar(): Term;
  newFixedSizeIntervalVar(start: Term, size: number): object;
  newOptionalIntervalVar(start: Term, size: number, end: Term, present: Term): object;
  newIntervalVar(start: Term, size: Term, end: Term): object;
  add(comparison: object): void;
  addExactlyOne(literals: Term[]): void;
  addNoOverlap(intervals: object[]): void;
  addCumulative(intervals: object[], demands: number[], capacity: number): void;
  addMaxEquality(target: Term, terms: Term[]): void;
  minimize(term: Term): void;
}

interface CpSolver {
  solve(model: CpModel, parameters: object): Promise<unknown>;
  statusName(status: unknown): string;
  value(term: Term): number;
  bestObjectiveBound(): number;
  readonly numConflicts: number;
}

const [folder, file, seconds] = process.argv.slice(2);
const entry = createRequire(join(folder, 'package.json')).resolve('or-tools-wasm/cp-sat');
const library: { CpModel: new () => CpModel; CpSolver: new () => CpSolver } = await import(pathToFileURL(entry).href);
const problem: ScheduleProblem = JSON.parse(readFileSync(file, 'utf8'));

const model = new library.CpModel();
const durationOf = ({ duration }: ModeData): number => Number(duration);
const durationsOf = (modes: readonly ModeData[]): number[] => modes.map(durationOf);
const horizon = problem.tasks.reduce((total, { modes }) => total + Math.max(...durationsOf(modes)), 0);
const users = problem.resources.map((): { interval: object; amount: number }[] => []);

function occupy(interval: object, mode: ModeData): void {
  for (const { resource, amount } of mode.uses) {
    if (amount > 0 && durationOf(mode) > 0) users[resource].push({ interval, amount });
  }
}

function addTask(modes: readonly ModeData[]): { start: Term; end: Term; chosen: Term[] } {
  const start = model.newIntVar(0, horizon);
  if (modes.length === 1) {
    occupy(model.newFixedSizeIntervalVar(start, durationOf(modes[0])), modes[0]);
    return { start, end: start.plus(durationOf(modes[0])), chosen: [] };
  }
  const end = model.newIntVar(0, horizon);
  model.newIntervalVar(start, model.newIntVar(Math.min(...durationsOf(modes)), Math.max(...durationsOf(modes))), end);
  const chosen = modes.map((mode) => {
    const present = model.newBoolVar();
    occupy(model.newOptionalIntervalVar(start, durationOf(mode), end, present), mode);
    return present;
  });
  model.addExactlyOne(chosen);
  return { start, end, chosen };
}

const tasks = problem.tasks.map(({ modes }) => addTask(modes));
for (const { from, to } of problem.precedences) model.add(tasks[from].end.le(tasks[to].start));
for (const [index, resource] of problem.resources.entries()) {
  const intervals = users[index].map(({ interval }) => interval);
  const amounts = users[index].map(({ amount }) => amount);
  if (resource.kind === 'consumable') throw new Error('the CP-SAT model has no consumable resources');
  if (resource.kind === 'machine') model.addNoOverlap(intervals);
  else model.addCumulative(intervals, amounts, resource.capacity);
}
const makespan = model.newIntVar(0, horizon);
const followed = new Set(problem.precedences.map(({ from }) => from));
const lastEnds = tasks.filter((_, task) => !followed.has(task)).map(({ end }) => end);
model.addMaxEquality(makespan, lastEnds);
model.minimize(makespan);

const solver = new library.CpSolver();
// Its default, a linear relaxation at every node, makes one thread several times slower on schedules.
const parameters = { numSearchWorkers: 1, linearizationLevel: 0, maxTimeInSeconds: Number(seconds) };
const status = solver.statusName(await solver.solve(model, parameters)).toLowerCase();
if (status === 'model_invalid') throw new Error('CP-SAT rejects the model');

const solved = status === 'optimal' || status === 'feasible';
const answer: Answer = {
  status,
  objective: solved ? solver.value(makespan) : null,
  bound: solver.bestObjectiveBound(),
  stats: { conflicts: solver.numConflicts },
  tasks: (solved ? tasks : []).map(({ start, end, chosen }) => ({
    start: solver.value(start),
    end: solver.value(end),
    mode: chosen.length === 0 ? 0 : chosen.findIndex((present) => solver.value(present) === 1),
  })),
};
// The clock stops at the answer: left to itself, the process lingers for seconds.
process.stdout.write(JSON.stringify(answer), () => process.kill(process.pid, 'SIGKILL'));
