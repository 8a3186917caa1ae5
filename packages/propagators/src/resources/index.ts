export { EdgeFinding } from './edge-finding';
export { OrderTransfer } from './order-transfer';
export { Overload } from './overload';
export { type Gaps, Separation } from './separation';
export { type Changeovers, Setups } from './setups';
export { type Instant, type Task, Tasks } from './tasks';
export { TimeTable } from './time-table';
