export { AllowedRows } from './allowed-rows';
export { ForbiddenRows } from './forbidden-rows';
export type { Table } from './live-rows';
