export { AllowedRows } from './allowed-rows';
export { CodedRows, type Table } from './coded-rows';
export { ForbiddenRows } from './forbidden-rows';
export { type Layer, LayeredGraph } from './layered-graph';
