// A one-day conference with more proposals than room: hold those with the most votes, and end as early as that allows.
import { writeFileSync } from 'node:fs';
import { formatSchedule, ganttChart, Schedule } from 'tautline/scheduling';

const at = (time: string): Date => new Date(`2030-06-12T${time}Z`);
const schedule = new Schedule({
  name: 'Conference',
  origin: '2030-06-12T09:00Z',
  unit: 'minute',
  horizon: at('15:00'),
});

const lunch = { from: at('12:00'), to: at('13:00') };
const rooms = Object.entries({ hall: 200, studio: 60 }).map(([name, seats]) => ({
  seats,
  room: schedule.machine(name, { breaks: [lunch] }),
}));
// Talks of one track draw the same people, so they must not overlap.
const tracks = { data: schedule.machine('data track'), web: schedule.machine('web track') };

const talk = (name: string, track: keyof typeof tracks, duration: number, votes: number) => {
  const modes = rooms.filter(({ seats }) => seats >= votes).map(({ room }) => ({ uses: [room] }));
  return schedule.task(name, { job: track, duration, modes, uses: [tracks[track]], optional: true, weight: votes });
};

schedule.task('Keynote', { duration: 45, pinned: at('09:00'), uses: rooms.map(({ room }) => room) });
const basics = talk('SQL basics', 'data', 45, 55);
const planners = talk('Query planners', 'data', 60, 140);
talk('Streams', 'data', 45, 90);
talk('Backups', 'data', 30, 35);
talk('Indexing lab', 'data', 90, 50);
talk('Caching', 'web', 45, 120);
talk('Accessibility', 'web', 60, 160);
talk('Web fonts', 'web', 30, 40);
talk('Offline apps', 'web', 45, 80);
talk('Testing lab', 'web', 120, 58);
schedule.precedence(basics, planners);
schedule.minimize({ absentTasks: 1000, makespan: 1 });

const { status, tasks, measures } = await schedule.solve({ timeLimitMs: 10_000 });
writeFileSync('conference.svg', ganttChart(schedule.problem, tasks));
console.log(formatSchedule(schedule.problem, tasks));
console.log(`\n${status}: ${measures?.absentTasks} votes go unmet. The chart is in conference.svg`);
