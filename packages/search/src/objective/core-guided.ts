// Minimises a weighted sum from below. Every term is assumed to be at its least. Those of a core cannot all be, which
// raises the bound by their least weight; that much of each passes to a new term, their sum. Heavy terms are assumed
// first (stratification), and a term is kept from costing more than the gap (hardening).
// Source: Gange, Berg, Demirović and Stuckey, "Core-guided and core-boosted search for CP", 2020.
import type { Engine, Steps, Var } from '@tautline/core';
import type { Terms } from '@tautline/flat';
import type { AssumingSearch, Assumption } from '../cdcl/assuming-search';

/** A term whose range is this many times that of 0/1 variables in its place is raised by halving, not step by step. */
const WIDE = 3;

/** The term `weight * -x`. As an assumption, it says that the term is at its least. */
interface SoftTerm extends Assumption {
  bound: number;
  weight: number;
  /** How many of the given terms it is the sum of. */
  readonly size: number;
  /** Whether it is new, or has been found too low, so that its least value is worth a search of its own. */
  isDoubtful: boolean;
}

/** Terms whose sum, which is `least` or more, has yet to be given a variable. */
interface Core {
  readonly members: readonly SoftTerm[];
  readonly weight: number;
  readonly least: number;
}

/** What a core-guided search needs from whoever runs it. */
export interface CoreHost {
  /** Posts that some terms are at most a limit. */
  postAtMost(terms: Terms, limit: number): void;
  /** Called with the engine at a solution that turned up on the way. */
  onSolution?(): Steps;
  onBound?(bound: number): void;
}

export class CoreGuided {
  /** No solution within the ceiling costs less. Infinity if there is none. */
  bound = -Infinity;
  /** The greatest cost that is still of interest. */
  ceiling = Infinity;
  private terms: SoftTerm[];
  private cores: Core[] = [];
  /** Terms that weigh less than this are not yet assumed. */
  private stratum = Infinity;

  /** The cost is `constant` plus the terms. */
  constructor(
    private readonly engine: Engine,
    private readonly search: AssumingSearch,
    { vars, weights }: Terms,
    private readonly constant: number,
    private readonly host: CoreHost,
  ) {
    this.terms = vars.map((x, i) => ({ x: x ^ 1, bound: 0, weight: weights[i], size: 1, isDoubtful: false }));
  }

  /** Gives up terms, core by core, until the rest hold. Returns true with the engine at a solution, if there is one. */
  *round(): Steps<boolean> {
    const { search, engine } = this;
    search.retract();
    if (this.cores.length === 0) this.lowerStratum();
    for (const core of this.cores.splice(0)) this.terms.push(this.merged(core));
    this.terms = this.terms.filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight);
    for (const term of this.terms) if (term.isDoubtful) yield* this.exhaust(term);
    search.retract();
    this.harden();
    for (const term of this.terms) term.bound = engine.max(term.x);
    for (let open = this.terms.filter(({ x, weight }) => weight >= this.stratum && !engine.isFixed(x)); ; ) {
      const core = yield* search.refute(open);
      if (core === null) return true;
      const members = yield* this.trimmed(core);
      if (members.length === 0) {
        this.raiseBound(Infinity);
        return false;
      }
      const weight = members.reduce((least, term) => Math.min(least, term.weight), Infinity);
      this.cores.push({ members, weight, least: members.reduce((total, { bound }) => total - bound, 1) });
      for (const term of members) term.weight -= weight;
      open = open.filter((term) => term.weight >= this.stratum);
      this.raiseBound(this.sumOfMinima());
    }
  }

  private lowerStratum(): void {
    const below = this.terms.reduce((most, { weight }) => (weight < this.stratum ? Math.max(most, weight) : most), 0);
    this.stratum = Math.max(1, Math.ceil(below / 2));
  }

  /** Assumed alone and in the opposite order, a core often gives a smaller one. */
  private *trimmed(core: SoftTerm[]): Steps<SoftTerm[]> {
    if (core.length <= 3) return core;
    this.search.retract();
    const again = (yield* this.search.refute([...core].reverse())) as SoftTerm[];
    return again.length < core.length ? yield* this.trimmed(again) : again;
  }

  private merged({ members, weight, least }: Core): SoftTerm {
    const { engine } = this;
    const size = members.reduce((total, term) => total + term.size, 0);
    let x: Var = members[0].x;
    if (members.length > 1) {
      const most = members.reduce((total, term) => total - engine.min(term.x), 0);
      const fewest = members.reduce((total, term) => total - engine.max(term.x), 0);
      x = engine.newVar(Math.max(least, fewest), Math.max(least, most)) ^ 1;
      const vars = [x, ...members.map((term) => term.x ^ 1)];
      this.host.postAtMost({ vars, weights: vars.map(() => 1) }, 0);
    } else if (!engine.setMin(x ^ 1, least)) engine.infeasible = true;
    return { x, bound: 0, weight, size, isDoubtful: engine.max(x) - engine.min(x) > WIDE * size };
  }

  /** Finds the least value of a term, by steps that double and then by halving. */
  private *exhaust(term: SoftTerm): Steps {
    const { engine, search } = this;
    const cost = term.x ^ 1;
    term.isDoubtful = false;
    search.retract();
    for (let step = 1, reached = engine.max(cost); engine.min(cost) < reached && !engine.infeasible; step *= 2) {
      const target = engine.min(cost) + Math.min(step - 1, Math.floor((reached - engine.min(cost)) / 2));
      if ((yield* search.refute([{ x: term.x, bound: 0 - target }])) === null) {
        reached = engine.min(cost);
        yield* this.host.onSolution?.() ?? [];
      }
      search.retract();
      this.raiseBound(this.sumOfMinima());
    }
  }

  /** At the base level, with no core pending. */
  private harden(): void {
    const { engine } = this;
    const least = this.sumOfMinima();
    this.raiseBound(least);
    if (least > this.ceiling) engine.infeasible = true;
    if (engine.infeasible) return;
    const limits = this.terms.map(({ x, weight }) => engine.min(x ^ 1) + Math.floor((this.ceiling - least) / weight));
    if (!this.terms.every(({ x }, i) => engine.setMax(x ^ 1, limits[i]))) engine.infeasible = true;
  }

  private sumOfMinima(): number {
    const { baseLb } = this.engine;
    let total = this.constant;
    for (const { x, weight } of this.terms) total += weight * baseLb[x ^ 1];
    for (const { members, weight, least } of this.cores) {
      total +=
        weight *
        Math.max(
          least,
          members.reduce((sum, { x }) => sum + baseLb[x ^ 1], 0),
        );
    }
    this.engine.ticks += 2 * this.terms.length + 8 * this.cores.length;
    return total;
  }

  private raiseBound(bound: number): void {
    if (bound <= this.bound) return;
    this.bound = bound;
    this.host.onBound?.(bound);
  }
}
