import type { Engine, Var } from '@tautline/core';
import type { Exchange } from '../portfolio/exchange';
import type { Learner } from './learner';
import { writeFact } from './lemmas';

const MOST_SHARED_LBD = 10;
const MOST_SHARED_FACTS = 60;
/** A clause's LBD does not travel with it. One that arrives is ranked by its size, or as a middling one. */
const ASSUMED_LBD = 8;

/** Passes a learner's solutions and short clauses to the rest of a portfolio, and takes in theirs. */
export class Sharing {
  /** Who gets the credit for a solution that arrives. */
  static readonly SOURCE = 'another worker';
  private outgoing: number[] = [];
  private boundSent = -Infinity;

  constructor(
    private readonly exchange: Exchange,
    private readonly engine: Engine,
    private readonly learner: Learner,
    private readonly varEnd: number,
  ) {
    const { analysis } = learner;
    learner.onLearned = () => {
      if (analysis.lbd <= MOST_SHARED_LBD && analysis.size <= MOST_SHARED_FACTS) {
        this.offer(analysis.vars, analysis.bounds, analysis.size);
      }
    };
  }

  offerBound(objective: Var, bound: number): void {
    if (bound > this.boundSent) this.offer([objective], [bound], 1);
    this.boundSent = bound;
  }

  private offer(vars: ArrayLike<number>, bounds: ArrayLike<number>, size: number): void {
    const { outgoing } = this;
    const start = outgoing.length;
    outgoing.push(size);
    let i = 0;
    while (i < size && writeFact(outgoing, this.engine, this.varEnd, vars[i], bounds[i])) i++;
    if (i < size) outgoing.length = start;
  }

  sendSolution(values: Float64Array): void {
    this.exchange.send({ kind: 'solution', values });
  }

  /** At the base level: sends the clauses gathered so far, and takes in what has arrived. */
  swap(adopt: (values: Float64Array) => void, now: number): void {
    if (this.outgoing.length > 0) this.exchange.send({ kind: 'clauses', words: Float64Array.from(this.outgoing) });
    this.outgoing = [];
    const { database } = this.learner;
    for (const message of this.exchange.receive()) {
      if (message.kind === 'solution') {
        adopt(message.values);
        continue;
      }
      const { words } = message;
      database.taint();
      for (let at = 0; at < words.length && !this.engine.infeasible; at += 1 + 2 * words[at]) {
        const lbd = Math.min(words[at], ASSUMED_LBD);
        database.addWritten(words, at + 1, at + 1 + 2 * words[at], lbd, this.engine.baseLevel, now);
      }
    }
  }
}
