/** Colours are `#rrggbb`. */
export const WHITE = '#ffffff';
export const BLACK = '#000000';

const channel = (color: string, index: number) => parseInt(color.slice(1 + 2 * index, 3 + 2 * index), 16);

function luminance(color: string): number {
  const linear = (index: number) => {
    const value = channel(color, index) / 255;
    return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
  };
  return 0.2126 * linear(0) + 0.7152 * linear(1) + 0.0722 * linear(2);
}

/** The contrast ratio of WCAG 2.2, from 1 to 21. */
export function contrast(one: string, other: string): number {
  const ratio = (luminance(one) + 0.05) / (luminance(other) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

export function mix(from: string, to: string, share: number): string {
  const mixed = [0, 1, 2].map((index) => Math.round(channel(from, index) * (1 - share) + channel(to, index) * share));
  return `#${mixed.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
}

/** Black or white, whichever reads better. One of them always reaches 4.58. */
export function inkOn(background: string): string {
  return contrast(WHITE, background) >= contrast(BLACK, background) ? WHITE : BLACK;
}

/** Darkens or lightens a colour no further than it takes to reach `ratio` on the background. */
export function withContrast(color: string, background: string, ratio: number): string {
  const ink = inkOn(background);
  for (let step = 0; step < 25; step++) {
    const candidate = mix(color, ink, step / 25);
    if (contrast(candidate, background) >= ratio) return candidate;
  }
  return ink;
}
