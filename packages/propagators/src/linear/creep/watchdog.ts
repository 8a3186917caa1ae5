// Bounds that push each other round a cycle of propagators would creep across their domains. The engine calls this
// propagator when it has long been without a fixpoint, and it takes the bounds to where they are heading.
// Cost: O(1) while no bound has moved often. A look costs about as much as the propagation since the call before, and
// each look that finds nothing doubles the number of moves that the next one waits for.
// Source: Bordeaux, Katsirelos, Narodytska and Vardi, "The complexity of integer bound propagation", 2011, which shows
// that no method is quick on all cycles, since finding the fixpoint is NP-hard.
import { Cause, type Engine, NONE, Priority, type Propagator, type Var } from '@tautline/core';
import { Resumable, type Steps } from '../../generic/resumable';
import { CycleSums } from './cycle-sums';
import { Repetition } from './repetition';

const FIRST_WAIT = 32;
/** What the wait grows by after a leap, lest short leaps hide a long period for ever. */
const WAIT_AFTER_LEAP = 8;
const FEWEST_MOVES = 8;
/** This many of the latest trail entries are checked for a bound that has moved often. */
const SAMPLE = 8;
/** A bound that has no room for this many more steps will soon stop by itself. */
const LEAST_STEPS_LEFT = 8;
const LEAST_BUDGET = 4000;

export class CreepWatchdog implements Propagator {
  readonly name = 'creepWatchdog';
  readonly priority = Priority.Constant;
  readonly idempotent = false;
  readonly scope: readonly Var[] = [];
  private readonly run = new Resumable(() => this.look());
  /** The runs between two calls, and the moves of one bound on one level that make it worth a look. */
  private wait = FIRST_WAIT;
  private moves = FEWEST_MOVES;
  private looks = 0;
  /** As the last call left them: the engine's alarm, the end of its trail, and its ticks. */
  private alarm = NONE;
  private top = 0;
  private ticks = 0;

  constructor(private readonly engine: Engine) {
    engine.watchdog = engine.post(this);
    engine.onPop(() => {
      engine.watchdog = NONE;
    });
  }

  attach(): void {}

  propagate(): boolean {
    const { engine } = this;
    if (!engine.isResumed) {
      if (engine.alarm !== this.alarm) {
        this.wait = FIRST_WAIT >> 1;
        this.top = this.looks = 0;
        this.ticks = engine.ticks;
      }
      if (!this.seesCreep()) return this.sleep(2 * this.wait);
    }
    return this.run.propagate(engine);
  }

  private sleep(wait: number): boolean {
    const { engine } = this;
    this.wait = wait;
    this.alarm = engine.alarm = engine.runs + wait;
    this.top = engine.top;
    this.ticks = engine.ticks;
    return true;
  }

  private seesCreep(): boolean {
    const { engine } = this;
    const { entryVar, entryOld, entryNew, entryPrevious, entryCause } = engine;
    const start = engine.levelStart[engine.level];
    for (let entry = Math.max(start, engine.top - SAMPLE); entry < engine.top; entry++) {
      const x = entryVar[entry];
      if (x < 0 || engine.max(x) - engine.min(x) < LEAST_STEPS_LEFT * (entryNew[entry] - entryOld[entry])) continue;
      let moves = 0;
      for (let i = entry; i >= start; i = entryPrevious[i]) {
        if (++moves >= this.moves || entryCause[i] === Cause.AllDecisions) return true;
      }
      engine.ticks += moves >> 2;
    }
    return false;
  }

  private *look(): Steps<boolean> {
    const { engine } = this;
    const { top } = engine;
    const start = engine.levelStart[engine.level];
    // A trail that has shrunk was folded.
    const since = Math.max(start, this.top < top ? this.top : 0);
    const budget = LEAST_BUDGET + Math.floor((engine.ticks - this.ticks) / 4);
    // A dear propagator gets to move its bounds only between leaps, so every third look goes further back.
    const turn = this.looks++;
    const sums = new CycleSums(engine, turn % 3 === 2 ? start : since, turn % 2 === 1, engine.ticks + budget);
    const consistent =
      (yield* sums.leap()) && (engine.top > top || (yield* new Repetition(engine, since, budget).leap()));
    const hasFound = !consistent || engine.top > top;
    this.moves = hasFound ? Math.max(FEWEST_MOVES, this.moves / 4) : 2 * this.moves;
    return this.sleep(this.wait + (hasFound ? WAIT_AFTER_LEAP : this.wait)) && consistent;
  }
}
