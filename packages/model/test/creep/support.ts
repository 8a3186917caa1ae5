import { Engine, NONE, Outcome } from '@tautline/core';
import { Compiler, postAtLevel, Solver } from '@tautline/model';
import { checkPropagator } from '@tautline/testing';
import { vi } from 'vitest';
import { seedCount } from '../../../../test/length';
import { CycleSums } from '../../../propagators/src/linear/creep/cycle-sums';
import { Repetition } from '../../../propagators/src/linear/creep/repetition';
import { CreepWatchdog } from '../../../propagators/src/linear/creep/watchdog';

/** The model on an engine. A `plain` one propagates step by step. */
export function engineOf(model, { plain = false, learning = true } = {}) {
  const engine = new Engine({ learning });
  const compiler = new Compiler(engine);
  for (const variable of model.variables) compiler.declare(variable);
  for (const { constraint, consistency } of model.constraints) {
    if (consistency) postAtLevel(compiler, constraint, 0, consistency);
    else compiler.require(constraint);
    compiler.finishNow();
  }
  if (plain) engine.watchdog = NONE;
  return { engine, vars: compiler.vars };
}

/** The domains at the fixpoint, or null. It pauses wherever it can, and throws once `mostTicks` are spent. */
export function settle({ engine, vars }, mostTicks = Infinity) {
  const lastTick = engine.ticks + mostTicks;
  engine.deadline = 0;
  while (engine.ticks <= lastTick) {
    const outcome = engine.propagate();
    if (outcome !== Outcome.Paused) return outcome === Outcome.Failed ? null : vars.map((x) => `${engine.domain(x)}`);
  }
  throw new Error(`no fixpoint in ${mostTicks} ticks`);
}

/** Solves within an amount of work that creeping would pass many times over. */
export function solve(model, options = {}) {
  const solver = new Solver(model, options);
  const signal = {
    get aborted() {
      return solver.stats.propagations > 100_000;
    },
  };
  const { status, objective } = solver.solveSync({ signal });
  return [status, objective];
}

/** Counts how often each way of leaping prunes or fails. The one named `without` is switched off. */
export function countLeaps(without?: string) {
  const counts = { sums: 0, repetition: 0 };
  for (const [name, { prototype }] of Object.entries({ sums: CycleSums, repetition: Repetition })) {
    const { leap } = prototype;
    vi.spyOn(prototype, 'leap').mockImplementation(function* () {
      const { top } = this.engine;
      const consistent = name === without || (yield* leap.call(this));
      if (!consistent || this.engine.top > top) counts[name]++;
      return consistent;
    });
  }
  return counts;
}

/** Runs `checkPropagator` with a watchdog that looks every few runs, as domains that small never wake it. */
export function checkEagerly(build, values, runs, options = {}) {
  const { propagate } = Engine.prototype;
  const { sleep } = CreepWatchdog.prototype;
  const patches = [
    [CreepWatchdog.prototype, 'seesCreep', () => true],
    [
      CreepWatchdog.prototype,
      'sleep',
      function () {
        return sleep.call(this, 7);
      },
    ],
    [
      Engine.prototype,
      'propagate',
      function () {
        this.alarm = Math.min(this.alarm, this.runs + 7);
        return propagate.call(this);
      },
    ],
  ];
  for (const [target, name, patch] of patches) vi.spyOn(target, name).mockImplementation(patch);
  const skip = ['repeats', 'negation'];
  const limits = { runs: seedCount(runs, runs / 4), maxAssignments: 20_000 };
  checkPropagator(build, { arity: values.length, values: (i) => values[i], skip, ...limits, ...options });
}
