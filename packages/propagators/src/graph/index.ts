export { Channel } from './channel';
export { Connectivity } from './connectivity';
export { Subtours } from './subtours';
