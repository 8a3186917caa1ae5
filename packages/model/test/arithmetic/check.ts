import { checkPropagator } from '@tautline/testing';

const seeds = Number(process.env.TAUTLINE_SEEDS ?? 1);

/** `checkPropagator`, with as many runs as the environment asks for. */
export function check(build, { runs = 12, ...options }) {
  checkPropagator(build, { runs: runs * seeds, ...options });
}

/** A variable as it is, negated or shifted. */
export function disguised(x, draw) {
  return typeof x === 'number' ? x : draw.pick([x, x, x.neg(), x.plus(draw.between(-2, 2))]);
}
