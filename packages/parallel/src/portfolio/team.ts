// The workers of one solve: it carries their messages to each other, and replaces those that crash.
import type { Message } from '@tautline/search';
import type { Platform, Thread } from '../threads';
import type { Job, Report } from './protocol';

const MOST_RESTARTS = 2;

/** One worker, from its start to its end or crash. */
export interface Member {
  readonly variant: number;
  readonly thread: Thread;
}

export interface TeamListener {
  report(member: Member, report: Exclude<Report, { kind: 'share' }>): void;
  /** It has been replaced by then, unless its place has crashed too often or the team is stopping. */
  crash(cause: string): void;
}

export class Team {
  private readonly working = new Set<Member>();
  /** The last solution that each member shared, crashed ones too. */
  private readonly solutions = new Map<Member, Message>();
  private readonly endings: Promise<unknown>[] = [];
  private stopping = false;

  constructor(
    private readonly platform: Platform,
    private readonly job: Job,
    private readonly listener: TeamListener,
  ) {}

  get size(): number {
    return this.working.size;
  }

  start(variant: number, restarts = 0): void {
    const thread = this.platform.spawn(
      (report) => this.receive(member, report),
      (cause) => this.replace(member, restarts, cause),
    );
    const member: Member = { variant, thread };
    this.working.add(member);
    thread.send({ kind: 'start', job: this.job, variant });
    // Clauses still to come may rest on the bound of any solution so far.
    for (const message of this.solutions.values()) thread.send({ kind: 'share', message });
  }

  /** Asks every worker for its last report. */
  stop(): void {
    this.stopping = true;
    for (const { thread } of this.working) thread.send({ kind: 'stop' });
  }

  /** Ends every worker, wherever it is. */
  async end(): Promise<void> {
    for (const member of this.working) this.dismiss(member);
    await Promise.all(this.endings);
  }

  private receive(member: Member, report: Report): void {
    if (!this.working.has(member)) return;
    if (report.kind === 'done') this.dismiss(member);
    if (report.kind !== 'share') {
      this.listener.report(member, report);
      return;
    }
    // All get a message before the next is read, so none sees a clause ahead of the solution that it rests on.
    if (report.message.kind === 'solution') this.solutions.set(member, report.message);
    for (const other of this.working) if (other !== member) other.thread.send(report);
  }

  private replace(member: Member, restarts: number, cause: string): void {
    if (!this.working.has(member)) return;
    this.dismiss(member);
    try {
      if (restarts < MOST_RESTARTS && !this.stopping) this.start(member.variant, restarts + 1);
    } catch {
      // The others go on without it.
    }
    this.listener.crash(cause);
  }

  private dismiss(member: Member): void {
    this.working.delete(member);
    this.endings.push(member.thread.end());
  }
}
