/**
 * What searches of one problem tell each other. It is in terms of the engine's variables, so all must have compiled
 * the same model. Clauses may rest on the objective bound of an earlier solution: pass messages on in order.
 */
export type Message =
  | { readonly kind: 'solution'; readonly values: Float64Array }
  /** Each clause is its size, then that many pairs (x, bound). One of size 1 on the objective is a proven bound. */
  | { readonly kind: 'clauses'; readonly words: Float64Array };

/** One search's end of a portfolio. */
export interface Exchange {
  /** Its place among the searches, from 0. Each place searches in a different way. */
  readonly variant: number;
  send(message: Message): void;
  /** Removes and returns what has arrived. */
  receive(): readonly Message[];
}
