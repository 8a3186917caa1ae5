import type { Engine } from './engine';
import { NONE, signed, TRUE, type Var } from './literal';
import { Wake } from './propagator';
import { BY_DECISIONS, BY_SCOPE, Facts } from './reason';
import { Cause, Via } from './trail';

/** Turns the cause of a trail entry, or of a failure, into facts. They stay in `facts` until the next call. */
export class Explainer {
  readonly facts: Facts;

  constructor(private readonly engine: Engine) {
    this.facts = new Facts(engine, engine.holes);
  }

  /** Adds to `facts` earlier facts that imply x >= bound, where the entry at `position` raised x to `bound` or more. */
  addEntry(position: number, bound: number): void {
    const { engine } = this;
    this.facts.position = position;
    this.add(engine.entryVar[position], bound, engine.entryCause[position], engine.entryDetail[position]);
  }

  /** Adds to `facts` true facts that cannot hold together. */
  addFailure(): void {
    const { engine, facts } = this;
    const { x, bound, high, cause, detail } = engine.failure;
    facts.position = engine.top;
    this.add(x, bound, cause, detail);
    if (x === NONE) return;
    if (high === bound) facts.equals(x, bound);
    else if (high > bound) facts.atLeast(x, bound).atMost(x, high);
    else facts.atLeast(x ^ 1, 1 - bound);
  }

  private add(x: Var, bound: number, cause: number, detail: number): void {
    const { engine, facts } = this;
    const { holes } = engine;
    switch (cause) {
      case Cause.Clause:
        engine.clauses.explain(facts, detail, x);
        return;
      case Cause.SkipHole: {
        const from = facts.min(x);
        facts.atLeast(x, from).holesBetween(x, from, bound - 1);
        return;
      }
      case Cause.ValueChosen:
        facts.holds(detail);
        facts.restsOn(holes.frame[detail >> 1]);
        return;
      case Cause.ValuePassed:
        facts.atLeast(detail, signed(detail, holes.low[x >> 1]) + 1).restsOn(holes.frame[x >> 1]);
        return;
      case Cause.ValueReached:
        facts.atLeast(holes.subject[x >> 1], holes.low[x >> 1]).atMost(holes.subject[x >> 1], holes.low[x >> 1]);
        facts.restsOn(holes.frame[x >> 1]);
        return;
      case Cause.AllDecisions:
        facts.decisions();
        return;
      default:
        this.addPruning(x, bound, cause, detail);
        facts.charge(1);
    }
  }

  private addPruning(x: Var, bound: number, cause: number, reason: number): void {
    const { engine, facts } = this;
    const id = cause >> 2;
    const propagator = engine.propagators[id];
    if (engine.guards[id] !== TRUE) facts.holds(engine.guards[id]);
    if (engine.baseLevel > facts.frame) facts.restsOn(engine.frameOf(id));
    if (reason === BY_DECISIONS) facts.decisions();
    else if (reason < BY_SCOPE) engine.reasons.copy(reason, facts);
    else if (reason === BY_SCOPE || propagator.explain === undefined) {
      const { scope } = propagator;
      const readsHoles = (engine.events[id] & Wake.Hole) !== 0 || propagator.readsHoles === true;
      for (let i = 0; i < scope.length; i++) {
        if (readsHoles) facts.domain(scope[i]);
        else facts.range(scope[i]);
      }
    } else if ((cause & 3) === Via.Bound) propagator.explain(facts, reason, x, bound);
    else if ((cause & 3) === Via.BooleanValue) propagator.explain(facts, reason, x & ~1, x & 1);
    else propagator.explain(facts, reason, engine.holes.subject[x >> 1], engine.holes.low[x >> 1]);
    if ((cause & 3) === Via.ValueLiteral) facts.restsOn(engine.holes.frame[x >> 1]);
  }
}
