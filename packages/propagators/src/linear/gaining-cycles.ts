// Rule: bounds that push each other round a cycle of propagators, and gain each time, would creep across their domains.
// Where every push passes a rise on in full, the cycle fails at once; where one does so only for a while, as in a
// calendar, the bounds leap that far. It reaches the same fixpoint, in a time that does not depend on the unit.
// Explanation: what makes each push hold, without the bounds on the cycle unless a push needs its own.
// Cost: O(variables) a look, and each look that finds nothing doubles the wait for the next.
// Source: Cherkassky and Goldberg, "Negative-cycle detection algorithms", 1999, for the walk through the parent graph.
import { ceilDiv, type Engine, type Facts, type Literal, MAX_VALUE, NONE, TRUE, type Var } from '@tautline/core';
import { Equal } from './equal';
import { LinearEqual } from './linear-equal';
import { LinearLessEqual } from './linear-less-equal';
import { explainExcess, type Terms } from './terms';

/** How the lower bound of `from` holds up that of another variable. */
export interface Push {
  readonly from: Var;
  /** The lower bound that it gives the other variable now. */
  readonly bound: number;
  /** How far `from` can rise with `bound` rising as much. Missing if the two differ by a constant for good. */
  readonly reach?: number;
  /** The latest trail entry among the bounds that it can weaken. */
  readonly latest?: number;
  /** States what it rests on, apart from the bound of `from`. It may give `slack` less than `bound`. */
  explain?(why: Facts, slack: number): void;
}

/** A propagator that can say how it came to raise a lower bound. */
export interface Pusher {
  pushOf(engine: Engine, x: Var, hint: number): Push | undefined;
}

interface Step extends Push {
  readonly to: Var;
  readonly id: number;
}

const FIRST_WAIT = 16;
/** A look starts from this many of the latest trail entries. */
const STARTS = 32;

export class GainingCycles {
  /** The variable that leapt in the last call, or NONE. */
  leapt: Var = NONE;
  private level = NONE;
  private top = 0;
  private wait = FIRST_WAIT;
  private countdown = FIRST_WAIT;

  constructor(private readonly engine: Engine) {}

  /** For a propagator to call after each of its runs. Returns false on failure. */
  afterRun(): boolean {
    const { engine } = this;
    if (engine.level !== this.level || engine.top < this.top) this.countdown = this.wait = FIRST_WAIT;
    this.level = engine.level;
    this.top = engine.top;
    this.leapt = NONE;
    if (--this.countdown > 0) return true;
    const cycle = this.find();
    this.countdown = this.wait = cycle ? FIRST_WAIT : 2 * this.wait;
    return !cycle || this.resolve(cycle);
  }

  private find(): Step[] | undefined {
    const { engine } = this;
    const seen = new Set<Var>();
    for (let entry = engine.top - 1; entry >= Math.max(0, engine.top - STARTS); entry--) {
      const walk: Step[] = [];
      let x = engine.entryVar[entry];
      while (x >= 0 && !seen.has(x)) {
        seen.add(x);
        const step = this.stepBehind(x);
        if (step) walk.push(step);
        x = step?.from ?? NONE;
      }
      engine.ticks += 8 * walk.length;
      const first = walk.findIndex(({ to }) => to === x);
      const cycle = first < 0 ? [] : walk.slice(first);
      if (cycle.some(({ to, bound }) => bound > engine.min(to)) && cycle.every(({ reach }) => reach !== 0))
        return cycle;
    }
    return undefined;
  }

  /** The push that last moved x, if x has moved before on this level and the push still holds it up. */
  private stepBehind(x: Var): Step | undefined {
    const { engine } = this;
    const entry = engine.lastEntry[x];
    if (entry < 0 || engine.entryPrevious[entry] < engine.levelStart[engine.level]) return undefined;
    if (engine.entryCause[entry] < 0) return undefined;
    const id = engine.entryCause[entry] >> 2;
    const push = pushOf(engine, engine.propagators[id], x, engine.entryDetail[entry]);
    return push && push.bound >= engine.min(x) ? { ...push, to: x, id } : undefined;
  }

  private resolve(cycle: readonly Step[]): boolean {
    const { engine } = this;
    const gain = cycle.reduce((total, { to, bound }) => total + (bound - engine.min(to)), 0);
    const leap = cycle.reduce((least, { reach = Infinity }) => Math.min(least, reach), Infinity);
    // A gain of 1 is enough, if the pushes hold wherever the bounds lie.
    const slack = cycle.every(({ reach }) => reach === undefined) ? gain - 1 : 0;
    const weakened = cycle.reduce((a, b) => ((b.latest ?? NONE) > (a.latest ?? NONE) ? b : a));
    const why = engine.because();
    for (const step of cycle) {
      if (step.reach !== undefined) why.atLeast(step.from, engine.min(step.from));
      if (engine.guards[step.id] !== TRUE) why.holds(engine.guards[step.id]);
      step.explain?.(why, step === weakened ? slack : 0);
      why.restsOn(engine.frameOf(step.id));
    }
    if (leap === Infinity) return engine.fail(why.done());
    this.leapt = cycle[0].to;
    return engine.setMin(this.leapt, engine.min(this.leapt) + leap, why.done());
  }
}

function pushOf(engine: Engine, propagator: object, x: Var, hint: number): Push | undefined {
  if (propagator instanceof LinearLessEqual)
    return pushOfSum(engine, propagator, propagator.limit, propagator.guard, x);
  if (propagator instanceof LinearEqual) return pushOfEquation(engine, propagator, propagator.total, TRUE, x);
  if (propagator instanceof Equal) {
    const terms = { vars: [propagator.y, propagator.x ^ 1], weights: [1, 1] };
    return pushOfEquation(engine, terms, propagator.offset, propagator.guard, x);
  }
  return (propagator as Partial<Pusher>).pushOf?.(engine, x, hint);
}

function pushOfEquation(engine: Engine, terms: Terms, total: number, guard: Literal, x: Var): Push | undefined {
  if (terms.vars.includes(x ^ 1)) return pushOfSum(engine, terms, total, guard, x);
  return pushOfSum(engine, { vars: terms.vars.map((y) => y ^ 1), weights: terms.weights }, 0 - total, guard, x);
}

/** Reads guard -> terms <= limit as a push from the term that moved last, among those that weigh as much as x. */
function pushOfSum(engine: Engine, { vars, weights }: Terms, limit: number, guard: Literal, x: Var): Push | undefined {
  const { lastEntry } = engine;
  const weight = weights[vars.indexOf(x ^ 1)];
  engine.ticks += 4 * vars.length;
  const sources = vars.filter((y, i) => y !== (x ^ 1) && weights[i] === weight);
  if (sources.length === 0 || !engine.isTrue(guard)) return undefined;
  const from = sources.reduce((a, b) => (lastEntry[b] > lastEntry[a] ? b : a));
  const isRest = (_: number, i: number): boolean => vars[i] !== from && vars[i] !== (x ^ 1);
  const rest = { vars: vars.filter(isRest), weights: weights.filter(isRest) };
  const least = rest.vars.reduce((total, y, i) => total + rest.weights[i] * engine.min(y), 0);
  const gap = ceilDiv(least - limit, weight);
  return {
    from,
    bound: engine.min(from) + gap,
    latest: rest.vars.reduce((latest, y) => Math.max(latest, lastEntry[y]), NONE),
    explain(why, slack) {
      const spare = Math.min(slack, Math.floor(MAX_VALUE / weight));
      explainExcess(why, rest, 0, NONE, limit + weight * (gap - spare - 1));
      why.holds(guard);
    },
  };
}
