import type { Domain } from '@tautline/core';
import type { Map as ImmutableMap } from 'immutable';
import type { IntVar } from '../expressions/nodes';

/** The values that each variable has left, as an Immutable.js map. */
export type Domains = ImmutableMap<IntVar, Domain>;
