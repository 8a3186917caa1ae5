import { Engine, Explainer, Outcome } from '@tautline/core';
import { condition } from '@tautline/model';
import { AtMostOne } from '@tautline/propagators';
import { checkPropagator } from '@tautline/testing';
import { expect, it } from 'vitest';
import { seedCount } from '../../../test/length';

const AT_MOST_ONE = {
  name: 'atMostOne',
  holds: (values) => values.filter((value) => value === 1).length <= 1,
  post(compiler, { operands }, guard) {
    compiler.post(new AtMostOne(operands.map((operand) => compiler.literal(operand))), guard);
  },
};

it('is domain consistent and gives sound reasons, over literals of either sign', () => {
  const build = (bools, draw) =>
    condition(
      AT_MOST_ONE,
      bools.map((bool) => draw.pick([bool, bool.not()])),
      null,
    );
  const runs = seedCount(100);
  checkPropagator(build, { arity: [0, 1, 2, 3, 6], values: [0, 1], consistency: 'domain', skip: ['repeats'], runs });
});

it('sleeps while literals become false, and explains by one literal', () => {
  const engine = new Engine({ learning: true });
  const literals = [0, 1, 0, 1, 0].map((sign) => engine.newBool() ^ sign);
  engine.post(new AtMostOne(literals));
  engine.propagate();
  engine.newLevel();
  engine.setTrue(literals[0] ^ 1);
  engine.setTrue(literals[1] ^ 1);
  engine.propagate();
  expect(engine.runs).toBe(1);
  engine.newLevel();
  engine.setTrue(literals[3]);
  expect(engine.propagate()).toBe(Outcome.Fixpoint);
  expect(literals.map((literal) => engine.isFalse(literal))).toEqual([true, true, true, false, true]);
  const explainer = new Explainer(engine);
  explainer.addEntry(engine.top - 1, 0);
  expect([...explainer.facts.vars.subarray(0, explainer.facts.size)]).toEqual([literals[3]]);
});
