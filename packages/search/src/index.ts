export { type Brancher, Decision, Relation } from './branching/brancher';
export type { Exchange, Message } from './exchange';
export type * from './heuristic';
