/** What can be wrong with a propagator. */
export type FaultKind =
  | 'unsound'
  | 'weaker than declared'
  | 'stronger than declared'
  | 'missed wake-up'
  | 'bad reason'
  | 'not restored'
  | 'no fixpoint'
  | 'wrong answer';

/** Ends the check of one case. */
export class Fault extends Error {
  constructor(kind: FaultKind, detail: string) {
    super(`${kind}: ${detail}`);
  }
}
