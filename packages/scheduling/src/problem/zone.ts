// The wall clock of a time zone, as `Intl` knows it.
import { reject, text } from './fields';

/** No zone changes its offset twice in so short a time. */
const SLOT_MS = 2 * 86_400_000;
const LAST_INSTANT = 8.6e15;
const MOST_REMEMBERED = 10_000;

class Zone {
  private readonly format: Intl.DateTimeFormat;
  private readonly offsets = new Map<number, number>();

  constructor(timeZone: string) {
    this.format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  }

  /** Asking `Intl` is slow, so it is asked about the ends of a slot, and about an instant only where those differ. */
  offsetAt(instant: number): number {
    const slot = Math.floor(instant / SLOT_MS);
    const offset = this.atSlot(slot);
    return offset === this.atSlot(slot + 1) ? offset : this.ask(instant);
  }

  private atSlot(slot: number): number {
    if (this.offsets.size > MOST_REMEMBERED) this.offsets.clear();
    const offset = this.offsets.get(slot) ?? this.ask(slot * SLOT_MS);
    this.offsets.set(slot, offset);
    return offset;
  }

  private ask(instant: number): number {
    const written = this.format.format(Math.max(-LAST_INSTANT, Math.min(LAST_INSTANT, instant)));
    const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT(.)(\d\d):(\d\d)(?::(\d\d))?$/.exec(written) ?? [];
    const size = 1000 * (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds));
    return sign === '+' ? size : 0 - size;
  }
}

const zones = new Map<string, Zone>();

function zoneOf(timeZone: string): Zone {
  const key = timeZone.toLowerCase();
  const zone = zones.get(key) ?? new Zone(timeZone);
  zones.set(key, zone);
  return zone;
}

/** The name of a zone that `Intl` knows. */
export function validZone(value: unknown, place: string): string {
  const name = text(value, place);
  try {
    zoneOf(name);
  } catch {
    reject(place, 'a time zone such as "Europe/Berlin"', value);
  }
  return name;
}

/** How far a zone's wall clock is ahead of UTC at an instant. All are in milliseconds. */
export function zoneOffset(timeZone: string, instant: number): number {
  return zoneOf(timeZone).offsetAt(instant);
}

/** The first instant at which a wall clock reads `wall`. A reading that it skips counts as that much later. */
export function instantAtWall(offsetAt: (instant: number) => number, wall: number): number {
  const [before, after] = [offsetAt(wall - SLOT_MS / 2), offsetAt(wall + SLOT_MS / 2)];
  const fits = (offset: number): boolean => offsetAt(wall - offset) === offset;
  return wall - (before === after || fits(before) || !fits(after) ? before : after);
}
