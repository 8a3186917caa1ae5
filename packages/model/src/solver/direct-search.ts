import type { Steps } from '@tautline/core';
import {
  ALONE,
  DepthFirstSubsolver,
  type Incumbent,
  LearningSearch,
  outlookOn,
  runFor,
  Scheduler,
  type Subsolver,
} from '@tautline/search';
import { type Goal, prepare, type Setting } from './prepare';

/** A quick try takes at least this many ticks, and at most so many more for each that compiling has taken. */
const QUICK_TICKS = 1_500_000;
const QUICK_PER_COMPILING = 3;
/** After this many conflicts the model is taken to be hard, and with fewer than FEW_CONFLICTS to be only large. */
const MANY_CONFLICTS = 1500;
const FEW_CONFLICTS = 100;

/** A search on the engines that follow the solver's journal. It starts at once, and keeps what it learns for later calls. */
export class DirectSearch {
  private main: LearningSearch | undefined;

  /** The solutions of `incumbent` are the values of the model's variables. */
  constructor(
    private readonly setting: Setting,
    private readonly goal: Goal,
    private readonly incumbent: Incumbent,
  ) {}

  /** Searches for about as long as it would take to flatten and presolve the model. */
  *tryQuickly(): Steps {
    const { engines, question } = this.setting;
    const { clock, counters } = engines;
    const runtime = engines.get(true);
    yield* runtime.catchUp(question.extent);
    const end = clock.ticks + QUICK_TICKS + QUICK_PER_COMPILING * runtime.compilingTicks;
    const { conflicts: before } = counters;
    const steps = this.search(false);
    for (let ticks = QUICK_TICKS; ; ticks = QUICK_TICKS / 4) {
      const { decisions } = counters;
      if (yield* runFor(clock, steps, ticks)) return;
      const conflicts = counters.conflicts - before;
      const isDescending = conflicts < FEW_CONFLICTS && counters.decisions > decisions && !this.incumbent.best;
      if (conflicts >= MANY_CONFLICTS || (clock.ticks >= end && !isDescending)) return;
    }
  }

  /** Ends once the incumbent is closed. */
  run(): Steps {
    return this.search(this.setting.options.learning !== true);
  }

  close(): void {
    this.main?.close();
    this.main = undefined;
    this.setting.engines.unwind();
  }

  private *search(mayGoDepthFirst: boolean): Steps {
    const { setting, goal, incumbent } = this;
    const { engines, options } = setting;
    const subsolvers: Subsolver[] = [];
    if (options.learning !== false) {
      const problem = yield* prepare(setting, goal, true);
      if (problem === undefined) {
        incumbent.raiseBound(Infinity, 'propagation');
        return;
      }
      this.main = new LearningSearch(problem, incumbent);
      subsolvers.push(this.main);
      yield* this.main.start();
    }
    if (mayGoDepthFirst) {
      const setupTicks = this.main === undefined ? 0 : engines.get(true).compilingTicks;
      const load = (): ReturnType<typeof prepare> => prepare(setting, goal, false);
      const outlook = this.main === undefined ? ALONE : outlookOn(this.main.engine, false);
      subsolvers.push(new DepthFirstSubsolver(load, incumbent, engines.clock, setupTicks, outlook));
    }
    yield* new Scheduler(subsolvers, incumbent, engines.clock, { workOf: engines.counters.workOf }).run();
  }
}
