import type { Restarts, ValueOrder, VariableOrder } from '@tautline/search';
import { quote } from '../error';
import { type Annotation, isVariable, type Term } from '../reader/program';
import { Pace, type Steps } from '../steps';
import { nearestWord } from './spelling';

/** A search annotation over the terms of a program. */
export interface Phase {
  readonly terms: readonly Term[];
  readonly order: VariableOrder;
  readonly value: ValueOrder;
}

const VARIABLE_ORDERS: Readonly<Record<string, VariableOrder>> = {
  input_order: 'input',
  first_fail: 'firstFail',
  anti_first_fail: 'antiFirstFail',
  smallest: 'smallest',
  largest: 'largest',
  occurrence: 'occurrence',
  most_constrained: 'mostConstrained',
  max_regret: 'maxRegret',
  dom_w_deg: 'domWDeg',
  impact: 'domWDeg',
  random: 'random',
  random_order: 'random',
};

const VALUE_ORDERS: Readonly<Record<string, ValueOrder>> = {
  indomain: 'min',
  indomain_min: 'min',
  indomain_max: 'max',
  indomain_middle: 'middle',
  indomain_median: 'median',
  indomain_random: 'random',
  indomain_split: 'split',
  indomain_split_random: 'split',
  indomain_reverse_split: 'reverseSplit',
  indomain_interval: 'interval',
  outdomain_min: 'excludeMin',
  outdomain_max: 'excludeMax',
  outdomain_median: 'excludeMedian',
  outdomain_random: 'excludeRandom',
};

const FOLLOWED = `seq_search int_search bool_search warm_start warm_start_array restart_none restart_constant
  restart_linear restart_luby restart_geometric`.split(/\s+/);

/** Standard annotations that the solver has no search for. */
const UNSUPPORTED: readonly string[] = ['float_search', 'set_search', 'relax_and_reconstruct'];

/** What MiniZinc itself may leave on a solve item. */
const BOOKKEEPING = /^(mzn_.*|ctx_.*|empty_annotation|constraint_name|expression_name|doc_comment)$/;

const DEFAULT_GROWTH = 1.5;
const MOST_WARNINGS = 20;

/** What the annotations of a solve item ask for. One that is unknown or malformed is passed over with a warning. */
export class SearchPlan {
  readonly phases: Phase[] = [];
  readonly hints: [variable: Term, value: number][] = [];
  readonly warnings: string[] = [];
  restarts: Restarts | undefined;
  private readonly pace = new Pace();

  *follow(annotations: readonly Annotation[]): Steps<void> {
    for (const annotation of annotations) {
      if (this.pace.isDueAfter(1)) yield;
      if (Array.isArray(annotation)) yield* this.follow(annotation);
      else if (isCall(annotation)) yield* this.followCall(annotation);
      else this.warn('an item that is not a search annotation is ignored');
    }
  }

  private *followCall({ name, args }: AnnotationCall): Steps<void> {
    const [first, second] = args;
    switch (name) {
      case 'seq_search':
      case 'warm_start_array':
        if (args.length === 0) this.warn(`${name} is ignored: it needs an array of annotations`);
        yield* this.follow(args);
        return;
      case 'int_search':
      case 'bool_search':
        this.addPhase(name, args);
        break;
      case 'warm_start':
        this.addHints(first, second);
        break;
      case 'restart_none':
        break;
      case 'restart_constant':
        this.restarts = { kind: 'constant', scale: this.scaleOf(name, first) };
        break;
      case 'restart_linear':
        this.restarts = { kind: 'linear', scale: this.scaleOf(name, first) };
        break;
      case 'restart_luby':
        this.restarts = { kind: 'luby', scale: this.scaleOf(name, first) };
        break;
      case 'restart_geometric':
        this.restarts = { kind: 'geometric', base: this.growthOf(first), scale: this.scaleOf(name, second) };
        break;
      default:
        if (UNSUPPORTED.includes(name)) this.warn(`the search annotation '${name}' is not supported, and is ignored`);
        else if (!BOOKKEEPING.test(name)) this.warnOfUnknown('search annotation', name, 'is ignored', FOLLOWED);
    }
    if (Array.isArray(first) && this.pace.isDueAfter(first.length)) yield;
  }

  private addPhase(name: string, [terms, variableChoice, valueChoice, exploration]: readonly Annotation[]): void {
    if (!areTerms(terms)) {
      this.warn(`${name} is ignored: its first argument must be an array of declared variables`);
      return;
    }
    const order = this.choose('variable choice', VARIABLE_ORDERS, variableChoice, 'input_order');
    const value = this.choose('value choice', VALUE_ORDERS, valueChoice, 'indomain_min');
    if (exploration !== undefined) this.choose('exploration', { complete: true }, exploration, 'complete');
    if (terms.some(isVariable)) this.phases.push({ terms, order, value });
  }

  private addHints(terms: Annotation | undefined, values: Annotation | undefined): void {
    if (!areTerms(terms) || !areTerms(values) || values.some(isVariable)) {
      this.warn('warm_start is ignored: it needs an array of declared variables and an array of their values');
      return;
    }
    terms.slice(0, values.length).forEach((term, i) => {
      if (isVariable(term)) this.hints.push([term, values[i]]);
    });
  }

  private choose<Choice>(
    role: string,
    choices: Readonly<Record<string, Choice>>,
    item: Annotation | undefined,
    fallback: string,
  ): Choice {
    if (isCall(item) && Object.hasOwn(choices, item.name)) return choices[item.name];
    if (isCall(item)) this.warnOfUnknown(role, item.name, `is read as ${fallback}`, Object.keys(choices));
    else this.warn(`a search names no ${role}, and gets ${fallback}`);
    return choices[fallback];
  }

  private scaleOf(name: string, item: Annotation | undefined): number {
    if (isConstant(item) && item >= 1) return item;
    this.warn(`the scale of ${name} must be a whole number of 1 or more, and is read as 1`);
    return 1;
  }

  private growthOf(item: Annotation | undefined): number {
    const growth = typeof item === 'object' && item !== null && 'float' in item ? item.float : item;
    if (isConstant(growth) && growth > 1) return growth;
    this.warn(`the base of restart_geometric must be a number above 1, and is read as ${DEFAULT_GROWTH}`);
    return DEFAULT_GROWTH;
  }

  private warnOfUnknown(role: string, name: string, effect: string, known: readonly string[]): void {
    if (this.warnings.length === MOST_WARNINGS) return;
    const nearest = nearestWord(name, known);
    this.warn(`the unknown ${role} ${quote(name)} ${effect}${nearest ? `; did you mean '${nearest}'?` : ''}`);
  }

  private warn(warning: string): void {
    if (this.warnings.length < MOST_WARNINGS && !this.warnings.includes(warning)) this.warnings.push(warning);
  }
}

type AnnotationCall = Extract<Annotation, { name: string }>;

const isCall = (item: Annotation | undefined): item is AnnotationCall =>
  typeof item === 'object' && item !== null && 'name' in item;

const isConstant = (item: Annotation | undefined): item is number => typeof item === 'number' && !isVariable(item);

const areTerms = (item: Annotation | undefined): item is Term[] =>
  Array.isArray(item) && item.every((term) => typeof term === 'number');
