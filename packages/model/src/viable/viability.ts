import { Domain, type Steps } from '@tautline/core';
import { OpenValues, type Problem, type Steering, SupportSearch } from '@tautline/search';
import { Map as ImmutableMap } from 'immutable';
import type { Constraint, IntVar } from '../expressions/nodes';
import { sortInSteps } from '../expressions/steps';
import { conditionsUnder } from '../expressions/walk';
import { asDomains, type Domains } from '../solver/domains';
import type { Journal } from '../solver/journal';
import { prepare, type Setting } from '../solver/prepare';
import { type Run, valuesIn } from '../solver/run';
import { BudgetSearch, type Sources } from './budget/budget-search';
import { type Finding, type Memory, Premises } from './memory';
import { Pilot, UNSTEERED } from './pilot';
import { type Answer, Race } from './race';
import { Rules } from './rules';
import { type Direction, Slider } from './slider';
import { type Subject, WIDE } from './subject';
import { Equations, sumsAmong } from './sums';
import { Thrift } from './thrift';
import { TotalWalk } from './total-walk';
import { Totals } from './totals';

/** A variable is refused if it has more than MOST_OPEN values open after this many pieces. */
const MOST_PIECES = 10_000;
const MOST_OPEN = 1_000_000;

/** The search of `viable`. For one variable after another, it asks for solutions with a new value until there is none. */
export class Viability implements Run {
  /** Set once the steps have ended. */
  domains: Domains | null = null;
  readonly solution = undefined;
  readonly bound = undefined;
  readonly finalGap = Infinity;
  readonly sources = { solution: '', bound: '' };
  readonly notes = [];
  readonly steps: Steps = this.find();

  private problem!: Problem;
  private search: SupportSearch | undefined;
  private premises!: Premises;
  private pilot!: Pilot;
  private rules!: Rules;
  private equations!: Equations;
  private slider!: Slider;
  private readonly subjects: Subject[] = [];
  private unfinished: Subject[] = [];
  /** It is kept up to date, since `close` cannot pause. */
  private readonly found = new Map<IntVar, Finding>();
  private isFeasible = false;
  private race!: Race;
  /** Under a budget, until the first question: many calls have none. */
  private budgetSources: Sources | undefined;
  private budgetSearch: BudgetSearch | undefined;

  constructor(
    readonly setting: Setting,
    private readonly variables: readonly IntVar[],
    private readonly journal: Journal,
    private readonly memory: Memory,
  ) {}

  /** Whether a new call asks what this one did. */
  isStill(variables: readonly IntVar[], assumptions: readonly Constraint[]): boolean {
    const isSame =
      variables.length === this.variables.length && variables.every((each, i) => each === this.variables[i]);
    return isSame && this.setting.question.isStill(assumptions);
  }

  close(): void {
    if (this.isFeasible) this.memory.keepFindings(this.premises, this.found);
    this.search?.close();
    this.setting.engines.unwind();
  }

  private *find(): Steps {
    const search = yield* this.begin();
    if (search === undefined) return;
    const { question, engines } = this.setting;
    const isWanted = (values: Float64Array): boolean =>
      !this.isFeasible || this.unfinished.some(({ variable, open }) => open.has(values[variable.index]));
    yield* this.memory.recheck(engines.clock, this.premises, question.extent.variables, isWanted, (values) =>
      this.take(values),
    );
    if (!this.isFeasible && (yield* this.budgetWitness(undefined)) === null) return;
    if (!this.isFeasible) {
      const steering = yield* this.pilot.broad(this.unfinished, undefined);
      if ((yield* this.witness(search, undefined, steering, true)) === undefined) return;
    }
    for (const subject of yield* sortInSteps(engines.clock, this.subjects, 4, (a, b) => a.open.size - b.open.size)) {
      if (subject.open.size > 0) yield* this.finish(search, subject);
      this.found.set(subject.variable, { domain: subject.domain, isExact: true });
      if (engines.clock.spend(20)) yield;
    }
    const domains = ImmutableMap<IntVar, Domain>().asMutable();
    for (const { variable, domain } of this.subjects) {
      domains.set(variable, domain);
      if (engines.clock.spend(40)) yield;
    }
    this.domains = asDomains(domains.asImmutable());
  }

  /** Opens the search, and narrows the subjects by all that needs none. Returns nothing if that leaves no solution. */
  private *begin(): Steps<SupportSearch | undefined> {
    const { setting, variables } = this;
    const { question, engines } = setting;
    const { clock } = engines;
    const { assumptions, hints } = question;
    const problem = yield* prepare(setting, { objective: undefined, assumptions, hints }, true);
    if (problem === undefined) return undefined;
    const { engine } = problem;
    const { compiler } = engines.get(true);
    // Values under which an objective is undefined are no solution.
    const conditions = yield* conditionsUnder(
      clock,
      question.objectives.map(({ expression }) => expression),
    );
    const extras: Constraint[] = assumptions.concat(conditions);
    const rules = question.constraints.map(({ constraint }) => constraint).concat(extras);
    this.problem = problem;
    this.premises = new Premises(this.journal, question.extent, extras);
    this.rules = new Rules(clock, rules);
    this.slider = new Slider(clock, this.rules);
    const known = yield* this.memory.recall(clock, this.premises, variables);
    const search = new SupportSearch(problem);
    this.search = search;
    if (!(yield* search.reset())) return undefined;
    for (const [{ index }, { domain }] of known) {
      if (!engine.infeasible) search.narrow(problem.variables[index], domain);
      if (engine.isPastDeadline()) yield;
    }
    if (!(yield* search.reset())) return undefined;
    const sums = yield* sumsAmong(clock, rules);
    const thrift = yield* Thrift.read(clock, compiler, sums);
    if (!(yield* search.reset())) return undefined;
    this.pilot = new Pilot(problem, thrift);
    this.race = new Race(setting, thrift.objective);
    const { spending } = thrift;
    const { tabulation } = this.memory;
    this.budgetSources = spending && { question, compiler, tabulation, rules, sums, spending, subjects: this.subjects };
    this.equations = yield* Equations.among(clock, sums);
    const totals = new Totals(clock, compiler, this.equations);
    for (const variable of variables) {
      const x = problem.variables[variable.index];
      const finding = known.get(variable);
      const left = finding?.isExact ? finding.domain : yield* totals.valuesOf(variable);
      const domain = left.intersect(finding?.domain ?? left);
      const open = new OpenValues(finding?.isExact ? Domain.of([]) : domain);
      const subject: Subject = { variable, x, domain, open, dead: [], stretches: 0, failures: 0, rest: 0 };
      this.subjects.push(subject);
      if (open.size > 0) this.unfinished.push(subject);
      if (clock.spend(50)) yield;
    }
    return search;
  }

  /** Leaves no value of a subject open. */
  private *finish(search: SupportSearch, subject: Subject): Steps {
    const { x, open } = subject;
    yield* search.reset();
    while (open.size > 0) {
      const answer = yield* this.budgetWitness(subject);
      if (answer === undefined) break;
      if (answer === null) subject.dead.push(...open.cut(-Infinity, open.from(-Infinity)));
    }
    if (open.size > 0) {
      search.target(x, open);
      // Steering a search costs as much as the model is large, and a dead value often needs none.
      if (!(yield* search.isRefuted())) yield* this.exhaust(search, subject);
    }
    const dead = subject.dead.splice(0).concat(open.cut(-Infinity, Infinity));
    if (dead.length === 0) return;
    subject.domain = subject.domain.subtract(Domain.ofRanges(dead));
    if (yield* search.reset()) search.narrow(x, subject.domain);
  }

  /** The answer of `BudgetSearch.find`, whose values are taken. The search must have been reset. */
  private *budgetWitness(subject: Subject | undefined): Steps<Answer | undefined> {
    if (this.budgetSources !== undefined) this.budgetSearch = yield* BudgetSearch.of(this.budgetSources);
    this.budgetSources = undefined;
    const answer = this.budgetSearch && (yield* this.budgetSearch.find(subject));
    if (!answer) return answer;
    this.memory.keepWitness(this.premises, answer);
    yield* this.take(answer);
    return answer;
  }

  /** Takes solutions with open values of the search's target until there are no more. */
  private *exhaust(search: SupportSearch, subject: Subject): Steps {
    const { variable, open } = subject;
    const { pilot } = this;
    const walk =
      open.size > WIDE
        ? yield* TotalWalk.of(this.setting.engines.clock, this.rules, this.equations, subject)
        : undefined;
    let last: Float64Array | undefined;
    let misses = 0;
    for (let round = 0, nextAim = 0; open.size > 0; round++) {
      if (round + subject.stretches > MOST_PIECES && open.size > MOST_OPEN) throw tooScattered(variable);
      // A search gives one value to every variable, or a stretch of values to one.
      const mayStep = last !== undefined && open.size > Math.max(WIDE, this.unfinished.length);
      const value = last?.[variable.index] ?? 0;
      const step = mayStep ? [1, -1].find((each) => open.has(value + each)) : undefined;
      const isAimed = round >= nextAim;
      let steering = UNSTEERED;
      if (isAimed && step === undefined) steering = yield* pilot.broad(this.unfinished, subject);
      else if (isAimed) steering = yield* pilot.beside(last as Float64Array, subject, value + (step as number));
      const before = yield* this.openCount();
      const found = yield* this.witness(search, subject, steering, round <= WIDE);
      if (found === undefined) break;
      const next = found.slice();
      if (found[variable.index] - value === step) yield* this.slideOn(last as Float64Array, next, subject);
      last = next;
      if (walk !== undefined) yield* walk.from(found);
      // Aims that bring nothing but the one value that any solution does are tried ever more rarely.
      if (isAimed) misses = before - (yield* this.openCount()) > 1 ? 0 : misses + 1;
      if (isAimed && open.size > WIDE) nextAim = round + Math.min(misses - 2, 64);
    }
  }

  /** A new solution, in which the subject takes an open value. Its values are taken; nothing if there is none. */
  private *witness(
    search: SupportSearch,
    subject: Subject | undefined,
    steering: Steering,
    isKept: boolean,
  ): Steps<Float64Array | undefined> {
    const { question, engines } = this.setting;
    const wanted = (): Constraint[] => (subject === undefined ? [] : [subject.variable.in(subject.open.toDomain())]);
    const values = yield* this.race.run(this.searchOnce(search, subject, steering), wanted);
    if (values === null) return undefined;
    yield* question.verify(question.solutionOf(values), engines.clock);
    if (isKept) this.memory.keepWitness(this.premises, values);
    yield* this.take(values);
    return values;
  }

  private *searchOnce(search: SupportSearch, subject: Subject | undefined, steering: Steering): Steps<Answer> {
    const { engine, variables } = this.problem;
    if (!(yield* search.find(steering))) return null;
    this.pilot.noteSolution();
    if (subject !== undefined) {
      // Propagation would otherwise step over the same values before each search.
      const { x, open, dead } = subject;
      for (const run of open.cut(-Infinity, search.leastOpen(x) - 1)) dead.push(run);
      for (const run of open.cut(1 - search.leastOpen(x ^ 1), Infinity)) dead.push(run);
    }
    return valuesIn(variables, (x) => engine.min(x));
  }

  /** Takes the values of a solution, and those that a wide variable reaches by sliding alone. */
  private *take(solution: Float64Array): Steps {
    const values = solution.slice();
    const left: Subject[] = [];
    this.isFeasible = true;
    for (const subject of this.unfinished) {
      const { variable, open } = subject;
      const value = solution[variable.index];
      open.remove(value, value);
      if (open.size > 0) left.push(subject);
      if (this.setting.engines.clock.spend(8)) yield;
      if (open.size <= WIDE || subject.rest-- > 0) continue;
      const { size } = open;
      for (const step of [1, -1]) {
        yield* this.slide(values, new Map([[variable, step]]), subject, [subject]);
        values[variable.index] = value;
      }
      subject.failures = open.size < size ? 0 : subject.failures + 1;
      subject.rest = subject.failures;
      if (open.size === 0) left.pop();
    }
    this.unfinished = left;
  }

  /** Moves the solution `to` further on, in the direction that it has from another. */
  private slideOn(from: Float64Array, to: Float64Array, leader: Subject): Steps {
    const direction = new Map<IntVar, number>();
    const { variables } = this.setting.question.model;
    for (let i = 0; i < to.length; i++) if (to[i] !== from[i]) direction.set(variables[i], to[i] - from[i]);
    return this.slide(to, direction, leader, this.unfinished);
  }

  /** Slides a solution while the leader has open values ahead, and takes those that the subjects pass one by one. */
  private *slide(values: Float64Array, direction: Direction, leader: Subject, subjects: readonly Subject[]): Steps {
    const start = values[leader.variable.index];
    const most =
      direction.get(leader.variable) === 1 ? leader.open.upTo(Infinity) - start : start - leader.open.from(-Infinity);
    const { slider } = this;
    const { stretches } = slider;
    const steps = most > 0 ? yield* slider.slide(values, direction, most) : 0;
    leader.stretches += slider.stretches - stretches;
    for (const { variable, open } of steps > 0 ? subjects : []) {
      const slope = direction.get(variable) ?? 0;
      const end = values[variable.index];
      open.remove(slope === 1 ? end - steps : end, slope === -1 ? end + steps : end);
    }
  }

  private *openCount(): Steps<number> {
    let count = 0;
    for (const { open } of this.unfinished) {
      count += open.size;
      if (this.setting.engines.clock.spend(2)) yield;
    }
    return count;
  }
}

function tooScattered(variable: IntVar): RangeError {
  return new RangeError(
    `viable() cannot list the values of ${variable}: after ${MOST_PIECES} steps, more than ${MOST_OPEN} are undecided. ` +
      'Pass the list of variables that you need, without it, and find its range with minimize and maximize',
  );
}
