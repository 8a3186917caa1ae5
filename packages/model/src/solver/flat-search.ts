import { NONE, Random, type Steps, TRUE, type Var } from '@tautline/core';
import { type FlatModel, type GlobalOperator, Presolved, type PresolveOptions, presolve } from '@tautline/flat';
import {
  type Hint,
  Incumbent,
  Lemmas,
  type LoadedModel,
  leaderOf,
  metered,
  Portfolio,
  runFor,
  settle,
  subsolverKinds,
} from '@tautline/search';
import { tightenDistances } from '../compile/distances';
import { ALL_DIFFERENT } from '../constraints/all-different/all-different';
import { postAtMostZero } from '../constraints/linear/post';
import type { IntVar } from '../expressions/nodes';
import { variablesOf } from '../expressions/walk';
import { type Flattened, flatten } from '../flatten/flatten';
import { Loader } from '../flatten/loader';
import { flatVariable } from '../flatten/terms';
import { compilePhase } from './phases';
import type { Goal, Setting } from './prepare';

const NO_WISHES: PresolveOptions = { kept: [], steered: [], allDifferent: ALL_DIFFERENT as GlobalOperator };

/** A hasty search asks what presolve would do after this many ticks, and so many for each that flattening took. */
const HASTY_TICKS = 20_000_000;
const HASTY_PER_FLATTENING = 100;

/** Whether presolve has seen what search cannot, or has halved the model. */
function isWorthRestart(given: FlatModel, { flat, counts }: Presolved): boolean {
  return (
    flat.isInfeasible || counts.has('allDifferents') || counts.has('congruences') || 2 * flat.varEnd < given.varEnd
  );
}

/** A search of a goal's flat model, after presolve, by the whole portfolio. */
export class FlatSearch {
  private readonly random: Random;
  /** The variables that the user's search names, or may ask about. */
  private readonly searched: readonly IntVar[];
  private readonly variables: readonly IntVar[];

  /** The solutions of `incumbent` are the values of the model's variables. */
  constructor(
    private readonly setting: Setting,
    private readonly goal: Goal,
    private readonly incumbent: Incumbent,
    private readonly note: (text: string) => void,
  ) {
    const { question, options } = setting;
    const { search = [] } = options;
    const isOwn = search.some(({ order, value }) => typeof order === 'function' || typeof value === 'function');
    this.random = new Random(options.seed ?? 0);
    this.variables = question.model.variables.slice(0, question.extent.variables);
    this.searched = isOwn ? this.variables : search.flatMap(({ variables }) => variables.flatMap(variablesOf));
  }

  /**
   * Ends once the incumbent is closed, or at once if the goal has no flat model. If it `isHasty` it starts with no
   * presolve, and begins again later only if that turns out to change much.
   */
  *run(isHasty: boolean): Steps {
    const { clock } = this.setting.engines;
    const { result: flattened, ticks } = yield* metered(clock, this.flatten());
    if (flattened === undefined) return;
    if (!isHasty) return yield* this.portfolioOf(yield* this.presolve(flattened), flattened.constant, true).run();
    const hasty = this.portfolioOf(Presolved.unchanged(flattened.flat), flattened.constant, false);
    const steps = hasty.run();
    // Workers must all keep one flat model.
    const patience =
      this.setting.options.exchange === undefined ? HASTY_TICKS + HASTY_PER_FLATTENING * ticks : Infinity;
    if (yield* runFor(clock, steps, patience)) return;
    const presolved = yield* this.presolve((yield* this.flatten()) as Flattened);
    if (!isWorthRestart(flattened.flat, presolved)) return yield* steps;
    hasty.release();
    yield* this.portfolioOf(presolved, flattened.constant, true).run();
  }

  private flatten(): Steps<Flattened | undefined> {
    const { setting, goal, variables } = this;
    const { question } = setting;
    const constraints = [...question.constraints, ...goal.assumptions.map((constraint) => ({ constraint }))];
    const defined = question.objectives.map(({ expression }) => expression);
    return flatten({ variables, constraints, defined, objective: goal.objective }, setting.engines.clock);
  }

  private *presolve({ flat }: Flattened): Steps<Presolved> {
    const { clock, counters } = this.setting.engines;
    const before = sizeOf(flat);
    const hinted = this.incumbent.best === undefined ? [...this.goal.hints] : [];
    const steered = hinted.map(([variable]) => flatVariable(variable));
    const wishes = { ...NO_WISHES, kept: this.searched.map(flatVariable), steered };
    const { result: presolved, ticks } = yield* metered(clock, presolve(flat, wishes, clock));
    const after = presolved.flat.isInfeasible ? 'no solution' : sizeOf(presolved.flat);
    const rules = Array.from(presolved.counts, ([rule, count]) => `; ${rule}: ${count}`).join('');
    this.note(`presolve: ${before}, then ${after}${rules}`);
    counters.workOf('presolve').ticks += ticks;
    return presolved;
  }

  /** The cost of a solution is `constant` more than the objective that was presolved. */
  private portfolioOf(presolved: Presolved, constant: number, probes: boolean): Portfolio {
    const { setting, goal, incumbent, variables } = this;
    const { question, engines, options } = setting;
    const { clock, counters } = engines;
    const { flat, scale } = presolved;
    const costOf = (objective: number): number => scale * objective + presolved.constant + constant;
    const inner = new Incumbent(flat.objective !== undefined);
    inner.listen(({ kind, source }) => {
      if (kind === 'bound') incumbent.raiseBound(costOf(inner.bound), source);
      else incumbent.offer(this.postsolve(presolved, inner.best as Float64Array), costOf(inner.cost), source);
    });
    const known = incumbent.best;
    const values =
      known === undefined ? [...goal.hints] : variables.map((variable, i) => [variable, known[i]] as const);
    const hints = values.map(([variable, value]): Hint => {
      const { x, offset } = presolved.views[flatVariable(variable) >> 1];
      return { x, value: value - offset };
    });
    const exchange = question.objectives.length > 1 ? undefined : options.exchange;
    const variant = options.exchange?.variant ?? 0;
    const isStrict = Boolean(options.search?.length) && !options.freeSearch && variant === 0;
    const tools = {
      clock,
      random: this.random,
      load: (model: FlatModel, learning: boolean) => this.load(model, learning, model === flat ? presolved : undefined),
      presolve: (model: FlatModel, budget: number) => presolve(model, { ...NO_WISHES, budget }, clock),
      ...subsolverKinds(isStrict, options.learning === undefined && variant === 0),
    };
    const onProbed = (finds: number): void => void (finds > 0 && this.note(`probing: ${finds} variables gave a bound`));
    return new Portfolio(flat, inner, tools, {
      hints,
      followsSolution: known !== undefined,
      exchange,
      leader: leaderOf(variant),
      workOf: counters.workOf,
      probes,
      userSearch: options.search?.length ? (isStrict ? 'strict' : 'free') : undefined,
      searched:
        this.searched === variables ? [] : this.searched.map((each) => presolved.views[flatVariable(each) >> 1].x),
      onProbed,
    });
  }

  private postsolve(presolved: Presolved, values: Float64Array): Float64Array {
    const solution = new Float64Array(this.variables.length);
    for (let i = 0; i < solution.length; i++) solution[i] = presolved.postsolve(values, 2 * i + 2);
    return solution;
  }

  /** `presolved` is given for the whole model, which alone has the user's search. */
  private *load(flat: FlatModel, learning: boolean, presolved: Presolved | undefined): Steps<LoadedModel | undefined> {
    const { engines, options, question } = this.setting;
    const engine = engines.create(learning);
    const search = presolved === undefined ? [] : (options.search ?? []);
    const named = new Map<IntVar, Var>();
    for (const variable of presolved === undefined ? [] : this.searched) {
      named.set(variable, (presolved as Presolved).views[flatVariable(variable) >> 1].x);
    }
    const loader = new Loader(flat, engine, named);
    const { compiler } = loader;
    function* settled(): Steps<boolean> {
      yield* compiler.finish();
      return yield* settle(engine);
    }
    yield* loader.load();
    if (!(yield* settled())) return undefined;
    const objective = flat.objective === undefined ? NONE : loader.variableOf(flat.objective);
    const phases = search.map((phase) => compilePhase(compiler, question.model, phase));
    if (!(yield* settled())) return undefined;
    engine.push();
    if (!tightenDistances(compiler) || !(yield* settled())) return undefined;
    return {
      engine,
      objective,
      advice: compiler.advice,
      phases,
      isFree: options.freeSearch === true,
      restarts: options.restarts,
      lemmas: new Lemmas(),
      counters: engines.counters,
      random: this.random,
      solutionOf: (values) => loader.solutionOf(values),
      writeValues: (solution, values) => loader.writeValues(solution, values),
      viewOf: (x) => loader.viewOf(x),
      variableFor: (x) => loader.variableFor(x),
      postAtMost: (terms, limit) => postAtMostZero(compiler, { ...terms, constant: 0 - limit }, TRUE),
      release: () => engines.release(engine),
    };
  }
}

function sizeOf({ varEnd, rows }: FlatModel): string {
  return `${(varEnd >> 1) - 1} variables and ${rows.length} rows`;
}
