import { type Domain, Engine, Outcome, type Random, TRUE, type Var } from '@tautline/core';
import { Compiler, postAtLevel } from '@tautline/model';
import type { Row } from './brute-force';
import { Fault } from './fault';
import type { Instance } from './instance';

const MOST_RUNS = 200_000;

/** An engine whose deadline passes when it is told to, so that pausing is tested without a clock. */
class PausingEngine extends Engine {
  /** How many more times the deadline is looked at before it passes. */
  countdown = Infinity;
  lastRun = Infinity;
  /** Whether a single hole counts as much, so that small constraints split their runs as large ones do. */
  splitsRuns = false;

  override get hasRemovedMuch(): boolean {
    return this.splitsRuns && this.removalTicks > 0;
  }

  override isPastDeadline(): boolean {
    if (this.runs > this.lastRun) throw new Fault('no fixpoint', `propagation goes on after ${MOST_RUNS} runs`);
    return this.countdown-- === 0;
  }
}

/** An engine with an instance's variables. Two that are given the same calls number their variables alike. */
export class Rig {
  readonly engine: PausingEngine;
  /** The engine's variables for the model's. Any others are helpers that the constraint was compiled to. */
  readonly vars: readonly Var[];
  private readonly compiler: Compiler;

  constructor(
    private readonly instance: Instance,
    learning: boolean,
  ) {
    this.engine = new PausingEngine({ learning });
    this.compiler = new Compiler(this.engine);
    for (const variable of instance.variables) this.compiler.declare(variable);
    this.vars = this.compiler.vars;
  }

  /** Posts the constraint over the given domains, without propagating. */
  post(domains: readonly Domain[]): this {
    const { constraint, requestedLevel, data } = this.instance;
    if (!data.narrowedLate) this.compiler.narrow(this.restrict(domains));
    if (requestedLevel === undefined) this.compiler.require(constraint);
    else postAtLevel(this.compiler, constraint, TRUE, requestedLevel);
    this.compiler.finishNow();
    this.compiler.narrow(this.engine.infeasible || this.restrict(domains));
    return this;
  }

  restrict(domains: readonly Domain[]): boolean {
    return this.vars.every((x, i) => this.engine.restrict(x, domains[i]));
  }

  domains(): Domain[] {
    return this.vars.map((x) => this.engine.domain(x));
  }

  /** Propagates, and returns false on failure. Given `random`, it may pause on the way. */
  settle(random?: Random): boolean {
    const { engine } = this;
    engine.lastRun = engine.runs + MOST_RUNS;
    const period = random?.below(12) ?? Infinity;
    engine.splitsRuns = period % 3 === 1;
    let outcome = Outcome.Paused;
    for (let pauses = 0; outcome === Outcome.Paused; pauses++) {
      engine.countdown = pauses === 0 ? period : Math.max(1, period);
      outcome = engine.propagate();
    }
    engine.countdown = Infinity;
    return outcome === Outcome.Fixpoint;
  }

  /** Makes a change on a level of its own and, if propagation allows it, returns what `then` finds there. */
  suppose<T>(change: () => boolean, then: () => T | undefined): T | undefined {
    const { engine } = this;
    const { level } = engine;
    engine.newLevel();
    const found = change() && this.settle() ? then() : undefined;
    engine.backtrack(level);
    return found;
  }

  /** From a fixpoint: the model's values in some assignment of every variable, helpers too, that is accepted. */
  findSolution(from: Var = 0): Row | undefined {
    const { engine } = this;
    let x = from;
    while (x < engine.varEnd && engine.isFixed(x)) x += 2;
    if (x === engine.varEnd) return this.vars.map((each) => engine.min(each));
    const middle = Math.floor((engine.min(x) + engine.max(x)) / 2);
    const descend = (): Row | undefined => this.findSolution(x);
    return (
      this.suppose(() => engine.setMax(x, middle), descend) ?? this.suppose(() => engine.setMin(x, middle + 1), descend)
    );
  }
}
