import { Clock, Random } from '@tautline/core';
import { Definitions, type FlatModel } from '@tautline/flat';
import { Layout } from '../../../search/src/local/layout';
import { lower } from '../../../search/src/local/lowering';
import { Moves } from '../../../search/src/local/moves';
import { chooseOutputs } from '../../../search/src/local/slacks';
import { State } from '../../../search/src/local/state';
import { atOnce } from '../../src/expressions/steps';

export const range = (length: number) => Array.from({ length }, (_, i) => i);

/** The parts of a local search over a flat model. */
export function partsOf(flat: FlatModel, seed = 0) {
  const clock = new Clock();
  const random = new Random(seed);
  const network = atOnce(lower(flat, atOnce(Definitions.of(flat, clock)), clock));
  atOnce(chooseOutputs(network, clock));
  const state = atOnce(State.of(network, clock));
  const layout = atOnce(Layout.of(state, clock));
  return { network, state, layout, random, moves: new Moves(state, layout, random) };
}
