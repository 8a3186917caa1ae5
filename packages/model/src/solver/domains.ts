import type { Domain } from '@tautline/core';
import type { Map as ImmutableMap } from 'immutable';
import type { IntVar } from '../expressions/nodes';

/** The values that each variable has left, as an Immutable.js map. */
export interface Domains extends ImmutableMap<IntVar, Domain> {
  /** The domain of a variable that the map holds. A solver's holds every variable of its model. */
  get(variable: IntVar): Domain;
  /** The domain of a variable, or `fallback` if the map does not hold it. */
  get<Fallback>(variable: IntVar, fallback: Fallback): Domain | Fallback;
}
