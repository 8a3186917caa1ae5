export { Calendar, type TimeSpan } from './calendar';
export { WorkingTime } from './working-time';
