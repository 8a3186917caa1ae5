import { checkPropagator } from '@tautline/testing';
import { seedCount } from '../../../../test/length';

/** `checkPropagator`, with as many runs as the environment asks for. */
export function check(build, { runs = 12, ...options }) {
  checkPropagator(build, { runs: seedCount(runs), ...options });
}

/** A variable as it is, negated or shifted. */
export function disguised(x, draw) {
  return typeof x === 'number' ? x : draw.pick([x, x, x.neg(), x.plus(draw.between(-2, 2))]);
}
