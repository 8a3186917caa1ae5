// A random walk of prunings, backtracks, pushes and pops, with every state on the way checked.
import { Domain, NONE, type Random, type Var } from '@tautline/core';
import { type BruteForce, rowsWithin, sameDomains } from './brute-force';
import { Fault } from './fault';
import type { Instance } from './instance';
import { nameOf, ReasonChecker, type World } from './reasons';
import { Rig } from './rig';

const STEPS = 24;
const DEEPEST_FRAME = 3;

/** Posts the constraint at the root and walks. Sometimes it is first posted, walked and popped in a frame. */
export function checkWalks(instance: Instance, truth: BruteForce, random: Random): void {
  const rig = new Rig(instance, instance.data.learning);
  if (random.below(3) === 0) {
    const declared = rig.domains();
    const kept = (domain: Domain, spared = random.pick([...domain])): number[] =>
      [...domain].filter((value) => value === spared || random.below(5) > 0);
    const narrowed = instance.domains.map((domain) => Domain.of(kept(domain)));
    rig.engine.push();
    new Walk(instance, truth, random, rig, narrowed).run(STEPS / 2);
    while (rig.engine.baseLevel > 0) rig.engine.pop();
    expectRestored(instance, rig, declared);
  }
  new Walk(instance, truth, random, rig, instance.domains).run(STEPS);
}

function expectRestored(instance: Instance, rig: Rig, expected: readonly Domain[]): void {
  if (sameDomains(rig.domains(), expected)) return;
  const found = instance.showDomains(rig.domains());
  throw new Fault('not restored', `going back to ${instance.showDomains(expected)} gives ${found}`);
}

class Walk {
  private readonly postedIn: number;
  private readonly worlds: World[] = [];
  private readonly reasons: ReasonChecker;
  /** By level: the domains at its fixpoint. */
  private readonly fixpoints: (readonly Domain[])[] = [];
  /** The lowest level that pruned a helper, from which on brute force cannot say which solutions are left. */
  private helperLevel = Infinity;
  private readonly knownFixpoints = new Set<string>();
  private readonly history: string[] = [];

  constructor(
    private readonly instance: Instance,
    private readonly truth: BruteForce,
    private readonly random: Random,
    private readonly rig: Rig,
    private readonly start: readonly Domain[],
  ) {
    this.postedIn = rig.engine.baseLevel;
    if (this.postedIn > 0) this.worlds.push({ domains: instance.domains, rows: truth.assignments });
    this.worlds.push({ domains: start, rows: rowsWithin(truth.solutions, start) });
    this.reasons = new ReasonChecker(instance, rig, this.worlds, () => this.replay(), random);
  }

  run(steps: number): void {
    try {
      this.rig.post(this.start);
      if (!this.propagate(this.start)) return;
      for (let step = 0; step < steps; step++) this.step();
    } catch (error) {
      if (error instanceof Fault && this.history.length > 0) error.message += `\n  after: ${this.history.join('; ')}`;
      throw error;
    }
  }

  private step(): void {
    const { random } = this;
    const { engine } = this.rig;
    const deep = engine.level > engine.baseLevel;
    const open = this.rig.vars.filter((x) => !engine.isFixed(x));
    if (deep && (open.length === 0 || random.below(8) === 0)) this.backtrack();
    else if (!deep && engine.baseLevel > this.postedIn && (open.length === 0 || random.below(5) === 0)) this.pop();
    else if (open.length === 0) return;
    else if (!deep && engine.baseLevel < DEEPEST_FRAME && random.below(3) === 0) this.push(open);
    else this.decide(open);
  }

  private decide(open: readonly Var[]): void {
    const { engine } = this.rig;
    engine.newLevel();
    const helpers = this.random.below(5) === 0 ? this.openHelpers() : [];
    if (helpers.length > 0) this.helperLevel = Math.min(this.helperLevel, engine.level);
    this.prune(helpers.length > 0 ? helpers : open);
    if (!this.propagate(this.rig.domains())) this.backtrack();
  }

  private push(open: readonly Var[]): void {
    this.rig.engine.push();
    this.history.push('push');
    this.prune(open);
    const domains = this.rig.domains();
    this.worlds.push({ domains, rows: rowsWithin(this.truth.solutions, domains) });
    if (!this.propagate(domains)) this.pop();
  }

  private pop(): void {
    const { engine } = this.rig;
    engine.pop();
    this.worlds.pop();
    this.history.push('pop');
    expectRestored(this.instance, this.rig, this.fixpoints[engine.level]);
  }

  private backtrack(): void {
    const { engine } = this.rig;
    const level = this.random.between(engine.baseLevel, engine.level - 1);
    if (engine.learning) this.reasons.checkAbove(level);
    this.history.push(`undo ${engine.level - level}`);
    engine.backtrack(level);
    if (level < this.helperLevel) this.helperLevel = Infinity;
    expectRestored(this.instance, this.rig, this.fixpoints[level]);
  }

  private openHelpers(): Var[] {
    const { engine, vars } = this.rig;
    const all = Array.from({ length: engine.varEnd >> 1 }, (_, v) => 2 * v);
    return all.filter((x) => !engine.isFixed(x) && !vars.includes(x) && engine.holes.subject[x >> 1] === NONE);
  }

  /** Shrinks one variable, or now and then several at once, as other propagators would. */
  private prune(candidates: readonly Var[]): void {
    const { random, rig } = this;
    const { engine } = rig;
    const changes: string[] = [];
    do {
      const x = random.pick(candidates);
      if (engine.isFixed(x)) continue;
      const [min, max] = [engine.min(x), engine.max(x)];
      const value = random.between(...random.pick(engine.domain(x).ranges()));
      const relation = random.pick(['=', '!=', '!=', value > min ? '>=' : '<=', value < max ? '<=' : '>=']);
      changes.push(`${nameOf(this.instance, rig, x)} ${relation} ${value}`);
      if (relation === '=') engine.fix(x, value);
      else if (relation === '!=') engine.remove(x, value);
      else if (relation === '>=') engine.setMin(x, value);
      else engine.setMax(x, value);
    } while (random.below(4) === 0);
    this.history.push(changes.join(' and '));
  }

  /** Propagates from the domains `before` and checks the outcome. Returns false on failure. */
  private propagate(before: readonly Domain[]): boolean {
    const { engine } = this.rig;
    const after = this.rig.settle(this.random) ? this.rig.domains() : null;
    if (this.helperLevel === Infinity) this.checkSound(before, after);
    if (engine.explaining) {
      this.reasons.checkAbove(engine.level - 1);
      if (after === null) this.reasons.checkFailure();
    }
    if (after !== null) {
      this.fixpoints[engine.level] = after;
      if (!this.instance.settings.skip.includes('wakeUps')) this.checkAwake(after);
    }
    this.checkLevel(before, after);
    return after !== null;
  }

  private checkSound(before: readonly Domain[], after: readonly Domain[] | null): void {
    const lost = rowsWithin(this.truth.solutions, before).find(
      (row) => after === null || after.some((domain, i) => !domain.has(row[i])),
    );
    if (lost === undefined) return;
    throw new Fault(
      'unsound',
      `${this.show(before, after)}, which loses the solution ${this.instance.showValues(lost)}`,
    );
  }

  private checkAwake(domains: readonly Domain[]): void {
    const key = domains.join();
    if (this.knownFixpoints.has(key)) return;
    this.knownFixpoints.add(key);
    const fresh = this.replay();
    const again = fresh.restrict(domains) && fresh.settle() ? fresh.domains() : null;
    if (sameDomains(domains, again)) return;
    throw new Fault('missed wake-up', `propagation stopped, but posted afresh ${this.show(domains, again)}`);
  }

  private checkLevel(before: readonly Domain[], after: readonly Domain[] | null): void {
    const { level, requestedLevel } = this.instance;
    if (level === undefined || !this.truth.canClose(before, level)) return;
    const expect = (kind: 'weaker' | 'stronger', from: readonly Domain[]): void => {
      const closed = this.truth.closure(from, level);
      if (sameDomains(after, closed)) return;
      const wanted = closed === null ? 'fails' : `leaves ${this.instance.showDomains(closed)}`;
      throw new Fault(`${kind} than declared`, `${this.show(before, after)}, where '${level}' ${wanted}`);
    };
    if (after !== null) expect('weaker', after);
    if (requestedLevel !== undefined && this.helperLevel === Infinity) expect('stronger', before);
  }

  private replay(): Rig {
    const rig = new Rig(this.instance, this.rig.engine.learning);
    if (this.postedIn > 0) rig.engine.push();
    return rig.post(this.start);
  }

  private show(before: readonly Domain[], after: readonly Domain[] | null): string {
    const outcome = after === null ? 'fails' : `leaves ${this.instance.showDomains(after)}`;
    return `from ${this.instance.showDomains(before)} it ${outcome}`;
  }
}
