import { InvalidArgumentError } from 'commander';

const SECONDS = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };
const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?)(Z|[+-]\d\d:\d\d)?)?$/i;

function secondsOf(text: string): number | undefined {
  if (!/^(\d{1,9}[smhdw]){1,5}$/.test(text)) return undefined;
  return [...text.matchAll(/(\d+)(\D)/g)].reduce(
    (sum, [, count, unit]) => sum + Number(count) * SECONDS[unit as keyof typeof SECONDS],
    0,
  );
}

function absolute(text: string): number {
  const [, day, time = '00:00', zone = 'Z'] = ISO.exec(text) ?? [];
  // Date would take 30 February for a day in March.
  const real = day && new Date(day).toJSON()?.startsWith(day);
  return real ? Date.parse(`${day}T${time}${zone.toUpperCase()}`) : NaN;
}

function instant(text: string, direction: 1 | -1): string {
  const span = text === 'now' ? 0 : secondsOf(direction < 0 ? text.replace(/ ?ago$/, '') : text);
  const time = new Date(span === undefined ? absolute(text) : Date.now() + direction * span * 1000);
  if (time.getUTCFullYear() >= 1 && time.getUTCFullYear() <= 9999) return time.toISOString();
  const relative = direction < 0 ? 'how long ago' : 'how long from now';
  throw new InvalidArgumentError(`Give a time such as 2026-03-01T09:30:00Z, or ${relative}, such as 30m, 2h or 7d.`);
}

/** An ISO time (UTC unless it says otherwise), or a span such as `2h`, which means that long ago. */
export function pastTime(text: string): string {
  return instant(text, -1);
}

/** An ISO time (UTC unless it says otherwise), or a span such as `2h`, which means that long from now. */
export function futureTime(text: string): string {
  return instant(text, 1);
}

/** A span such as `90s` or `1h30m`, in seconds. A bare number is seconds. */
export function seconds(text: string): number {
  const span = secondsOf(/^\d+$/.test(text) ? `${text}s` : text);
  if (span === undefined) throw new InvalidArgumentError('Give a span such as 90s, 15m, 2h or 7d.');
  return span;
}

/** The reverse of `seconds`, in the largest unit up to days that loses nothing. */
export function spanOf(total: number): string {
  const unit = (['d', 'h', 'm'] as const).find((each) => total > 0 && total % SECONDS[each] === 0) ?? 's';
  return `${total / SECONDS[unit]}${unit}`;
}

export function count(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1 to 999999999.');
  return Number(text);
}
