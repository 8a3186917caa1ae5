export * from './linear/index';
export * from './all-different/index';
export * from './counting/index';
export * from './graph/index';
export * from './generic/index';
export * from './resources/index';
export * from './calendar/index';
