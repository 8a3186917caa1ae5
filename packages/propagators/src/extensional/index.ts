export { AllowedRows } from './allowed-rows';
export { ForbiddenRows } from './forbidden-rows';
export { type Layer, LayeredGraph } from './layered-graph';
export type { Table } from './live-rows';
