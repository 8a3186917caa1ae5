import { Random } from '@tautline/core';
import {
  allDifferent,
  and,
  circuit,
  count,
  cumulative,
  disjunctive,
  Evaluator,
  element,
  inverse,
  lexLess,
  Model,
  max,
  min,
  or,
  sum,
  table,
} from '@tautline/model';

/** Draws small models whose constraints overlap enough to cause conflicts. */
export class Generator {
  readonly random: Random;
  readonly model = new Model();
  readonly ints = [];
  readonly bools = [];

  constructor(seed: number, ints = 5, bools = 2) {
    this.random = new Random(seed);
    for (let i = 0; i < ints; i++) this.addInt();
    for (let i = 0; i < bools; i++) this.bools.push(this.model.bool(`b${i}`));
  }

  addInt(size = this.random.between(3, 5)) {
    const { random } = this;
    const low = random.between(-2, 1);
    const values = Array.from({ length: size }, (_, i) => low + i);
    if (random.below(3) === 0) values[size - 1] += random.pick([1, 2, 5000]);
    this.ints.push(this.model.int(values, `x${this.ints.length}`));
  }

  some(length: number) {
    const rest = [...this.ints];
    return Array.from(
      { length: Math.min(length, rest.length) },
      () => rest.splice(this.random.below(rest.length), 1)[0],
    );
  }

  linear(length: number) {
    const terms = this.some(length);
    return sum(
      terms,
      terms.map(() => this.random.pick([-3, -2, -1, -1, 1, 1, 1, 2, 3])),
    );
  }

  term() {
    const { random } = this;
    const [x, y, z] = this.some(3);
    return random.pick([
      () => x,
      () => x.plus(random.between(-2, 2)),
      () => this.linear(3),
      () => x.plus(random.pick(this.bools)),
      () => x.times(y),
      () => x.div(y),
      () => x.mod(random.pick([y, 2, 3])),
      () => x.minus(y).abs(),
      () => max([x, y, z]),
      () => min([x, y.plus(1)]),
      () => element([y, 2, z], x),
      () => count(this.some(4), random.between(0, 2)),
    ])();
  }

  constraint(depth = 2) {
    const { random } = this;
    const [x, y] = this.some(2);
    const small = () => random.between(-2, 3);
    const compare = (left, right) => left[random.pick(['eq', 'ne', 'ne', 'le', 'ge', 'lt'])](right);
    const simple = [
      () => compare(x, y.plus(small())),
      () => compare(this.linear(4), small()),
      () => compare(this.term(), this.term()),
      () => x.ne(y.plus(small())),
      () => x.in([small(), small(), small(), small()]),
      () => allDifferent(this.some(4).map((each) => each.plus(random.below(2)))),
      () =>
        table(
          [x, y],
          Array.from({ length: 14 }, () => [small(), small()]),
          { forbidden: random.below(2) === 0 },
        ),
      () => disjunctive(this.some(3).map((start) => ({ start, duration: random.between(1, 2) }))),
      () =>
        cumulative(
          this.some(4).map((start) => ({ start, duration: random.between(1, 3), demand: random.between(1, 2) })),
          3,
        ),
      () => lexLess(this.some(2), this.some(2)),
    ];
    const rare = [() => circuit(this.some(3)), () => inverse(this.some(2), this.some(2)), () => compare(x, small())];
    const part = () => (random.below(4) === 0 ? random.pick(rare)() : this.constraint(depth - 1));
    const nested = [
      () => or([part(), part()]),
      () => or([part(), part(), random.pick(this.bools)]),
      () => random.pick(this.bools).implies(part()),
      () => random.pick(this.bools).iff(part()),
      () => and([part(), part()]).not(),
      () => sum([part(), part(), part()]).ge(2),
    ];
    return random.pick(depth > 0 && random.below(2) === 0 ? nested : simple)();
  }
}

/** Every assignment of the model's variables under which the constraints hold. */
export function bruteForce(model: Model, constraints = model.constraints.map(({ constraint }) => constraint)) {
  const values = model.variables.map(() => 0);
  const evaluator = new Evaluator(values);
  const found: number[][] = [];
  const extend = (i: number) => {
    if (i < values.length) {
      for (values[i] of model.variables[i].domain) extend(i + 1);
      return;
    }
    evaluator.reset();
    if (constraints.every((constraint) => evaluator.holds(constraint))) found.push([...values]);
  };
  extend(0);
  return found;
}

/** The values of an expression in those solutions where it is defined. */
export function valuesOver(solutions: number[][], expression) {
  return solutions
    .map((values) => Number(new Evaluator(values).value(expression)))
    .filter((value) => !Number.isNaN(value));
}

export const asSet = (solutions: number[][]) => solutions.map(String).sort();
