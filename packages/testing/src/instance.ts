import { Domain, Random, type Range } from '@tautline/core';
import { BoolVar, type Constraint, checkConstraint, type IntVar, Model, type Operand } from '@tautline/model';
import type { Case, Form, PlacedValue, Slot } from './cases';
import type { Draw, Settings } from './options';

/** Makes the constraint under test. */
export type Builder = (operands: Operand[], draw: Draw) => Constraint;

const MOST_CANDIDATES = 40;
const CLUSTER = 4;

/** A case made real: a model with nothing added yet, and the constraint in the form to be checked. */
export class Instance {
  readonly model = new Model();
  /** The values that each of the model's variables may take, which can be fewer than it was declared with. */
  readonly domains: Domain[] = [];
  /** The values that are not the last of their position. */
  droppable: readonly PlacedValue[] = [];
  readonly constraint: Constraint;
  readonly hasRepeats: boolean;
  /** The level that the fixpoint is held to, in this case. */
  readonly level: Settings['consistency'];
  /** The level to ask for when posting. */
  readonly requestedLevel: Settings['consistency'];

  constructor(
    build: Builder,
    readonly data: Case,
    readonly settings: Settings,
  ) {
    const random = new Random(data.seed);
    const operands = this.declare(settings.pools[data.shape], random);
    const draw: Draw = { between: (min, max) => random.between(min, max), pick: (items) => random.pick(items) };
    const variables = operands.filter((operand) => typeof operand !== 'number');
    this.hasRepeats = new Set(variables).size < variables.length;
    const built = checkConstraint(build(operands, draw), 'What the function given to checkPropagator() returns');
    this.constraint = this.inForm(built, data.form, random);
    this.level = data.form === 'plain' && (settings.exact || !this.hasRepeats) ? settings.consistency : undefined;
    this.requestedLevel = settings.exact ? this.level : undefined;
  }

  get variables(): readonly IntVar[] {
    return this.model.variables;
  }

  showDomains(domains: readonly Domain[]): string {
    return this.variables.map(({ name }, i) => `${name} in ${domains[i]}`).join(', ') || 'no variables';
  }

  showValues(values: readonly number[]): string {
    return this.variables.map(({ name }, i) => `${name} = ${values[i]}`).join(', ') || 'the empty assignment';
  }

  private declare(pools: readonly Domain[], random: Random): Operand[] {
    const { slots, repeats, numbers, without = [] } = this.data;
    const sources = pools.map((pool, i) => {
      const earlier = pools.slice(0, i).flatMap((other, j) => (other.subtract(pool).size === 0 ? [j] : []));
      const { repeat } = slots[i];
      return repeats && repeat % 2 === 0 && earlier.length > 0 ? earlier[(repeat >> 1) % earlier.length] : i;
    });
    const values = pools.map((pool, i) => (sources[i] === i ? valuesOf(slots[i], pool) : [0]));
    trim(values, this.settings.maxAssignments, random);
    for (const [i, value] of without) values[i] = values[i].filter((other) => other !== value);
    this.droppable = values.flatMap((list, i) => (list.length > 1 ? list.map((value) => [i, value] as const) : []));
    const operands: Operand[] = [];
    pools.forEach((pool, i) => {
      if (sources[i] < i) operands.push(operands[sources[i]]);
      else if (numbers && values[i].length === 1 && !isBinary(pool)) operands.push(values[i][0]);
      else operands.push(this.newVariable(`x${i}`, Domain.of(values[i]), pool));
    });
    return operands;
  }

  private newVariable(name: string, domain: Domain, pool: Domain): IntVar {
    this.domains.push(domain);
    return isBinary(pool) ? this.model.bool(name) : this.model.int(this.data.narrowedLate ? pool : domain, name);
  }

  private inForm(constraint: Constraint, form: Form, random: Random): Constraint {
    if (form === 'plain') return constraint;
    if (form === 'negated') return constraint.not();
    const own = this.variables.filter((variable) => variable instanceof BoolVar);
    const bit = Domain.range(0, 1);
    const b = own.length > 0 && random.below(3) === 0 ? random.pick(own) : (this.newVariable('b', bit, bit) as BoolVar);
    const condition = random.below(3) === 0 ? b.not() : b;
    return form === 'conditional' ? condition.implies(constraint) : condition.iff(constraint);
  }
}

function isBinary(pool: Domain): boolean {
  return pool.min >= 0 && pool.max <= 1;
}

/** The values worth trying, nearest to 0 first: of a wide pool, those around its ends, its middle and 0. */
function candidatesOf(pool: Domain): number[] {
  const around = (centre: number): Range => [
    Math.max(pool.min, centre - CLUSTER),
    Math.min(pool.max, centre + CLUSTER),
  ];
  const centres = [pool.min, 0, Math.floor((pool.min + pool.max) / 2), pool.max];
  const chosen = pool.size <= MOST_CANDIDATES ? pool : pool.intersect(Domain.ofRanges(centres.map(around)));
  return [...chosen].sort((a, b) => Math.abs(a) - Math.abs(b) || b - a);
}

function valuesOf({ picks, solid }: Slot, pool: Domain): number[] {
  const candidates = candidatesOf(pool);
  const picked = Domain.of(picks.map((pick) => candidates[pick % candidates.length]));
  return [...(solid ? Domain.of(candidates).intersect(Domain.range(picked.min, picked.max)) : picked)];
}

/** Takes values off the ends of the longest lists until there are at most `limit` ways to pick one from each. */
function trim(lists: number[][], limit: number, random: Random): void {
  while (lists.reduce((product, { length }) => product * length, 1) > limit) {
    const most = Math.max(...lists.map(({ length }) => length));
    const longest = random.pick(lists.filter(({ length }) => length === most));
    if (random.below(2) === 0) longest.pop();
    else longest.shift();
  }
}
