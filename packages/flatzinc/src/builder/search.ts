import type { Restarts, ValueOrder, VariableOrder } from '@tautline/search';
import { type Annotation, isVariable, type Term } from '../reader/program';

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

const DEFAULT_GROWTH = 1.5;

/** What the annotations of a solve item ask for. One that is unknown or malformed is passed over, as FlatZinc allows. */
export class SearchPlan {
  readonly phases: Phase[] = [];
  readonly hints: [variable: Term, value: number][] = [];
  restarts: Restarts | undefined;

  constructor(annotations: Annotation[]) {
    this.follow(annotations);
  }

  private follow(annotation: Annotation | undefined): void {
    if (Array.isArray(annotation)) for (const item of annotation) this.follow(item);
    if (!isCall(annotation)) return;
    const [first, second, third] = annotation.args;
    switch (annotation.name) {
      case 'seq_search':
      case 'warm_start_array':
        this.follow(first);
        break;
      case 'int_search':
      case 'bool_search':
        this.addPhase(termsOf(first), choose(VARIABLE_ORDERS, second), choose(VALUE_ORDERS, third));
        break;
      case 'warm_start':
        this.addHints(termsOf(first), termsOf(second));
        break;
      case 'restart_constant':
        this.restarts = { kind: 'constant', scale: scaleOf(first) };
        break;
      case 'restart_linear':
        this.restarts = { kind: 'linear', scale: scaleOf(first) };
        break;
      case 'restart_luby':
        this.restarts = { kind: 'luby', scale: scaleOf(first) };
        break;
      case 'restart_geometric':
        this.restarts = { kind: 'geometric', base: growthOf(first), scale: scaleOf(second) };
        break;
    }
  }

  private addPhase(terms: Term[], order: VariableOrder = 'input', value: ValueOrder = 'min'): void {
    if (terms.some(isVariable)) this.phases.push({ terms, order, value });
  }

  private addHints(terms: readonly Term[], values: readonly Term[]): void {
    terms.forEach((term, i) => {
      if (isVariable(term) && isConstant(values[i])) this.hints.push([term, values[i]]);
    });
  }
}

type AnnotationCall = Extract<Annotation, { name: string }>;

const isCall = (item: Annotation | undefined): item is AnnotationCall =>
  typeof item === 'object' && item !== null && 'name' in item;

const isConstant = (item: Annotation | undefined): item is number => typeof item === 'number' && !isVariable(item);

const termsOf = (item: Annotation | undefined): Term[] =>
  Array.isArray(item) && item.every((term) => typeof term === 'number') ? item : [];

function choose<Choice>(choices: Readonly<Record<string, Choice>>, item: Annotation | undefined): Choice | undefined {
  return isCall(item) && Object.hasOwn(choices, item.name) ? choices[item.name] : undefined;
}

const scaleOf = (item: Annotation | undefined): number => (isConstant(item) ? Math.max(1, item) : 1);

function growthOf(item: Annotation | undefined): number {
  const growth = typeof item === 'object' && item !== null && 'float' in item ? item.float : item;
  return isConstant(growth) && growth > 1 ? growth : DEFAULT_GROWTH;
}
