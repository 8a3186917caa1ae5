export { DIV, MOD } from './division';
export { POW } from './power';
export { ABS, TIMES } from './product';
