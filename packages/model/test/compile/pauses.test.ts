import { Clock, Engine, TRUE } from '@tautline/core';
import { Compiler, Model, postAtLevel } from '@tautline/model';
import { describe, expect, test, vi } from 'vitest';
import { flatten } from '../../src/flatten/flatten';
import { Flattener } from '../../src/flatten/flattener';
import { LARGE_CASES, USES } from './large-cases';

const ITEMS = 1000;
const SLICE = 2000;
const MOST_MADE = 300;
const MOST_READS = 16 * ITEMS;

/** Counts what is asked of it, so that work shows even where no tick is charged for it. */
class CountingEngine extends Engine {
  reads = 0;
  has(x, value) {
    this.reads++;
    return super.has(x, value);
  }
  min(x) {
    this.reads++;
    return super.min(x);
  }
}

/** The most that was done between two yields, and the totals. */
function compile(name, use, slice) {
  const [build, level] = LARGE_CASES[name];
  const model = new Model();
  const constraint = USES[use](build(model, ITEMS), model);
  const engine = new CountingEngine({ learning: true });
  const compiler = new Compiler(engine, slice);
  for (const variable of model.variables) compiler.declare(variable);
  engine.deadline = 0;
  const now = () => ({ ticks: engine.ticks, reads: engine.reads, made: engine.varEnd / 2 + engine.propagators.length });
  const marks = [now()];
  if (level === undefined) compiler.require(constraint);
  else postAtLevel(compiler, constraint, TRUE, level);
  for (const _ of compiler.finish()) marks.push(now());
  marks.push(now());
  expect(engine.infeasible).toBe(false);
  const gap = (key) => Math.max(...marks.slice(1).map((mark, i) => mark[key] - marks[i][key]));
  const total = (key) => now()[key] - marks[0][key];
  return {
    ticks: gap('ticks'),
    reads: gap('reads'),
    made: gap('made'),
    counted: total('ticks'),
    done: total('reads') + 10 * total('made'),
  };
}

describe.each(Object.keys(LARGE_CASES))('%s', (name) => {
  test.each(LARGE_CASES[name][1] === undefined ? Object.keys(USES) : ['posted'])('pauses when %s', (use) => {
    const { ticks, reads, made, counted, done } = compile(name, use, SLICE);
    expect(made).toBeLessThan(MOST_MADE);
    // A step may pass over a list a few times, or build one propagator over it.
    expect(reads).toBeLessThan(MOST_READS);
    expect(ticks).toBeLessThan(250 * ITEMS);
    expect(counted).toBeGreaterThan(done);
  });
});

test.each(['a sum of quotients', 'regular', 'binPacking'])('the measure sees it if %s does not pause', (name) => {
  const { reads, made } = compile(name, 'reified', Infinity);
  expect(made).toBeGreaterThan(MOST_MADE);
  expect(reads).toBeGreaterThan(MOST_READS);
});

test.each(['a sum of quotients', 'products at a level'])('flattening %s pauses', (name) => {
  const [build, consistency] = LARGE_CASES[name];
  const model = new Model();
  model.add(build(model, ITEMS), { consistency });
  const spies = ['require', 'add'].map((method) => vi.spyOn(Flattener.prototype, method));
  const calls = () => spies.reduce((total, spy) => total + spy.mock.calls.length, 0);
  const clock = Object.assign(new Clock(), { deadline: 0 });
  const { variables, constraints } = model;
  const marks = [0];
  for (const _ of flatten({ variables, constraints, defined: [], objective: undefined }, clock)) marks.push(calls());
  marks.push(calls());
  vi.restoreAllMocks();
  expect(marks.at(-1)).toBeGreaterThan(ITEMS);
  expect(Math.max(...marks.slice(1).map((mark, i) => mark - marks[i]))).toBeLessThan(MOST_MADE);
});
