import { Engine, NONE, Outcome, Random } from '@tautline/core';
import { expect, test } from 'vitest';

test('a bound that crosses a long stretch makes false the literal of each value that it passes, and no other', () => {
  for (let seed = 0; seed < 50; seed++) {
    const random = new Random(seed);
    const engine = new Engine({ learning: true });
    engine.equalsLiteral(engine.newVar(0, random.between(2, 70)), 1);
    const x = engine.newVar(-300, 300);
    const values = Array.from({ length: random.pick([3, 20, 200]) }, () => random.between(-300, 300));
    const literals = values.map((value) => engine.equalsLiteral(x, value));
    engine.push();
    const popped = random.between(-300, 300);
    engine.equalsLiteral(x, popped);
    engine.pop();
    expect(engine.holes.literalFor(x >> 1, popped, popped) === NONE).toBe(!values.includes(popped));
    const [min, max] = [random.between(-300, -1), random.between(0, 300)];
    engine.newLevel();
    engine.setMin(x, min);
    engine.setMax(x, max);
    expect(engine.propagate()).toBe(Outcome.Fixpoint);
    expect(literals.map((literal) => engine.isFalse(literal))).toEqual(values.map((v) => v < min || v > max));

    const inside = [...new Set(values.filter((value) => value > min && value < max))].sort((a, b) => a - b);
    const holes = inside.filter(() => random.below(2) === 0);
    const reasons = holes.map((value) => engine.equalsLiteral(x, value) ^ 1);
    for (const value of holes) engine.remove(x, value);
    const why = engine.because();
    const { size } = why;
    why.holesBetween(x, min, max);
    expect([...why.vars.subarray(size, why.size)]).toEqual(reasons);
  }
});
