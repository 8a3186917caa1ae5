// A reason is right if its facts were true at the time, and no solution has them all without the conclusion.
// Facts about the model's variables are judged by brute force. Helper variables mean only what the compiled
// constraint makes of them, so facts about them are judged by a complete search in a second engine.
import { BY_SCOPE, Cause, type Domain, Explainer, NONE, type Random, type Var } from '@tautline/core';
import type { Row } from './brute-force';
import { Fault } from './fault';
import type { Instance } from './instance';
import type { Rig } from './rig';

/** What holds in a frame: the domains there, and the assignments that all constraints so far allow. */
export interface World {
  readonly domains: readonly Domain[];
  readonly rows: readonly Row[];
}

/** That an unsigned variable lies from `low` to `high`, or that it does not. */
interface Statement {
  readonly x: Var;
  readonly low: number;
  readonly high: number;
  readonly inside: boolean;
}

/** The fact x >= bound, for a signed x. */
type Fact = readonly [x: Var, bound: number];

export class ReasonChecker {
  private readonly explainer: Explainer;
  private readonly postedIn: number;
  private readonly passed = new Set<string>();
  private twin: Rig | undefined;

  /** `worlds` is indexed by frame, and follows the rig's. `replay` posts the constraint again just as in the rig. */
  constructor(
    private readonly instance: Instance,
    private readonly rig: Rig,
    private readonly worlds: readonly World[],
    private readonly replay: () => Rig,
    private readonly random: Random,
  ) {
    this.explainer = new Explainer(rig.engine);
    this.postedIn = rig.engine.baseLevel;
  }

  /** Asks for the reason of each pruning above a level: for the bound that it set, and for weaker ones. */
  checkAbove(level: number): void {
    const { engine } = this.rig;
    for (let position = engine.levelStart[level + 1]; position < engine.top; position++) {
      const x = engine.entryVar[position];
      const cause = engine.entryCause[position];
      if (x < 0 || cause === Cause.Decision) continue;
      const weakest = engine.entryOld[position] + 1;
      const strongest = engine.entryNew[position];
      for (const bound of new Set([strongest, weakest, this.random.between(weakest, strongest)])) {
        this.reset().addEntry(position, bound);
        this.judge(position, [x, bound], cause, engine.entryDetail[position]);
      }
    }
  }

  checkFailure(): void {
    const { top, failure } = this.rig.engine;
    this.reset().addFailure();
    this.judge(top, undefined, failure.cause, failure.detail);
  }

  private reset(): Explainer {
    const { facts } = this.explainer;
    facts.size = 0;
    facts.frame = 0;
    facts.tracksFrames = this.rig.engine.baseLevel > 0 || this.random.below(2) === 0;
    return this.explainer;
  }

  private judge(position: number, conclusion: Fact | undefined, cause: number, reason: number): void {
    const { engine } = this.rig;
    const { vars, bounds, size, frame } = this.explainer.facts;
    const facts = Array.from({ length: size }, (_, i): Fact => [vars[i], bounds[i]]);
    const claim = (): string => {
      const author = cause >= 0 ? engine.propagators[cause >> 2].name : 'the engine';
      const because = facts.map((fact) => this.show(fact)).join(' and ') || 'nothing';
      return `${author} explains ${conclusion === undefined ? 'a failure' : this.show(conclusion)} by ${because}`;
    };
    const untrue = facts.find(([x, bound]) => !(Number.isInteger(bound) && engine.minBefore(x, position) >= bound));
    if (untrue !== undefined) throw new Fault('bad reason', `${claim()}, but ${this.show(untrue)} was not true then`);
    const denial = conclusion === undefined ? facts : [...facts, [conclusion[0] ^ 1, 1 - conclusion[1]] as const];
    const row = this.counterexample(denial, frame);
    if (row === undefined) return;
    const scope = frame < engine.baseLevel ? ', once the pushed frames are popped,' : '';
    // The default reason is all that the propagator saw, so then the pruning itself is at fault.
    const kind = cause >= 0 && reason === BY_SCOPE ? 'unsound' : 'bad reason';
    throw new Fault(kind, `${claim()}, but that${scope} rules out the solution ${this.instance.showValues(row)}`);
  }

  /** A solution in which all the facts hold, if there is one. */
  private counterexample(facts: readonly Fact[], frame: number): Row | undefined {
    const { engine, vars } = this.rig;
    const statements = facts.flatMap((fact) => this.statementsOf(fact));
    const isOwn = ({ x }: Statement): boolean => vars.includes(x);
    // Helpers go with the frame that made them, and so does all that is learned about them.
    const world = this.worlds[statements.every(isOwn) ? frame : Math.max(frame, this.postedIn)];
    const key = `${frame > 0 ? world.domains : ''}|${statements.map(Object.values)}`;
    if (this.passed.has(key)) return undefined;
    this.passed.add(key);
    const isGiven = ({ x, low, high, inside }: Statement): boolean =>
      inside && engine.rootMin(x) >= low && -engine.rootMin(x ^ 1) <= high;
    const open = statements.filter((statement) => isOwn(statement) || !isGiven(statement));
    if (!open.every(isOwn)) return this.search(open, world);
    const places = open.map(({ x }) => vars.indexOf(x));
    return world.rows.find((row) =>
      open.every(({ low, high, inside }, i) => (low <= row[places[i]] && row[places[i]] <= high) === inside),
    );
  }

  private search(statements: readonly Statement[], world: World): Row | undefined {
    this.twin ??= this.replay();
    const { twin } = this;
    const { engine } = twin;
    const assume = ({ x, low, high, inside }: Statement): boolean =>
      inside ? engine.setMin(x, low) && engine.setMax(x, high) : engine.removeRange(x, low, high);
    if (!twin.settle()) return undefined;
    return twin.suppose(
      () => twin.restrict(world.domains) && statements.every(assume),
      () => twin.findSolution(),
    );
  }

  /** A fact in terms that do not depend on which value literals an engine happens to have made. */
  private statementsOf([signed, bound]: Fact): Statement[] {
    const { holes } = this.rig.engine;
    const x = signed & ~1;
    const [low, high] = signed === x ? [bound, Infinity] : [-Infinity, 0 - bound];
    const v = x >> 1;
    if (holes.subject[v] === NONE || this.rig.vars.includes(x)) return [{ x, low, high, inside: true }];
    if (low <= 0 && high >= 1) return [];
    return [{ x: holes.subject[v], low: holes.low[v], high: holes.high[v], inside: low > 0 }];
  }

  private show(fact: Fact): string {
    const [statement] = this.statementsOf(fact);
    if (statement === undefined || statement.x === 0) return 'true';
    const { x, low, high, inside } = statement;
    const name = nameOf(this.instance, this.rig, x);
    if (high === Infinity) return `${name} >= ${low}`;
    if (low === -Infinity) return `${name} <= ${high}`;
    return low === high
      ? `${name} ${inside ? '=' : '!='} ${low}`
      : `${name} ${inside ? 'in' : 'not in'} ${low}..${high}`;
  }
}

/** How an unsigned variable of the engine reads in a message. */
export function nameOf({ variables }: Instance, { vars }: Rig, x: Var): string {
  return variables[vars.indexOf(x)]?.name ?? `helper${x >> 1}`;
}
