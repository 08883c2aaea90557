// Instants are milliseconds since 1970. Lifetimes that people configure are seconds, as in OAuth.
export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export function toSeconds(instant: number): number {
  return Math.floor(instant / SECOND);
}
