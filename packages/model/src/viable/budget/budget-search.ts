import type { Steps } from '@tautline/core';
import type { Compiler } from '../../compile/compiler';
import { Evaluator } from '../../expressions/evaluate';
import type { Constraint } from '../../expressions/nodes';
import type { Pace } from '../../expressions/steps';
import type { Question } from '../../solver/question';
import { valuesIn } from '../../solver/run';
import type { Answer } from '../race';
import type { Subject } from '../subject';
import type { Equation, Sum } from '../sums';
import { BranchAndBound } from './branch-and-bound';
import { definitionsAmong } from './definitions';
import { type Option, type PriceList, PriceListReader, type Spending, setOf } from './price-list';
import type { Tabulation } from './tabulation';

/** Each answer earns one credit, up to a limit, and a failure costs several. Without credit it is asked no more. */
const MOST_CREDIT = 12;
const FAILURE = 4;

/** What a call of `viable` knows of its model. */
export interface Sources {
  readonly question: Question;
  readonly compiler: Compiler;
  readonly tabulation: Tabulation;
  readonly rules: readonly Constraint[];
  readonly sums: readonly Sum[];
  readonly spending: Spending;
  readonly subjects: readonly Subject[];
}

/** Answers the questions of `viable` from a price list: what that refutes is dead, and what it finds is checked. */
export class BudgetSearch {
  private readonly pace: Pace;
  private readonly search: BranchAndBound;
  private readonly options: readonly Option[];
  /** By option. */
  private readonly subjects: (Subject | undefined)[];
  /** For the variables that are neither options nor defined. */
  private readonly defaults: Float64Array;
  private credit = MOST_CREDIT;

  private constructor(
    private readonly question: Question,
    compiler: Compiler,
    private readonly list: PriceList,
    private readonly definitions: readonly Equation[],
  ) {
    const { engine } = compiler;
    this.pace = engine.clock;
    this.search = new BranchAndBound(this.pace, list);
    this.options = [...list.options.values()];
    this.subjects = this.options.map(() => undefined);
    this.defaults = valuesIn(compiler.vars, (x) => engine.min(x));
  }

  /** Nothing if the model makes no price list. The engine must be at its base level. */
  static *of(sources: Sources): Steps<BudgetSearch | undefined> {
    const { question, compiler, tabulation, rules, sums, spending, subjects } = sources;
    const { clock } = compiler.engine;
    const definitions = yield* definitionsAmong(clock, sums);
    const list = yield* new PriceListReader(compiler, tabulation, definitions).read(rules, spending);
    if (list === undefined) return undefined;
    const search = new BudgetSearch(question, compiler, list, [...definitions.values()]);
    for (const subject of subjects) {
      const option = list.options.get(subject.variable);
      if (option !== undefined) search.subjects[option.index] = subject;
      if (clock.spend(5)) yield;
    }
    return search;
  }

  /** A solution in which the subject has its least open value, or without one any. Nothing if it cannot tell. */
  *find(subject: Subject | undefined): Steps<Answer | undefined> {
    const option = subject === undefined ? this.options[0] : this.list.options.get(subject.variable);
    if (option === undefined || this.credit <= 0) return undefined;
    const set = setOf(option, (value) => subject === undefined || value === subject.open.from(-Infinity));
    const isFound = yield* this.search.find(option.index, set);
    const answer = isFound ? yield* this.solution(option) : isFound === false ? null : undefined;
    this.credit = answer === undefined ? this.credit - FAILURE : Math.min(MOST_CREDIT, this.credit + 1);
    return answer;
  }

  /** The product that was found, with more open values, if it is a solution. */
  private *solution(asked: Option): Steps<Float64Array | undefined> {
    const { search, options, pace } = this;
    search.vary((index) => {
      const open = this.subjects[index]?.open;
      return index === asked.index || !open?.size ? 0 : setOf(options[index], (value) => open.has(value));
    });
    const values = this.defaults.slice();
    for (const option of options) values[option.variable.index] = option.values[search.product[option.index]];
    if (pace.spend(30 * options.length)) yield;
    for (const { variable, atoms, weights, constant } of this.definitions) {
      const evaluator = new Evaluator(values);
      const total = atoms.reduce((sum, atom, i) => sum + weights[i] * Number(evaluator.value(atom)), constant);
      if (!variable.domain.has(total)) return undefined;
      values[variable.index] = total + 0;
      if (pace.spend(30 * atoms.length)) yield;
    }
    return (yield* this.question.faultOf(values, pace)) === undefined ? values : undefined;
  }
}
