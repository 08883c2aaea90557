import { BLACK, WHITE, inkOn, mix, withContrast } from './color.js';

export const DEFAULT_COLOR = '#2f54d9';

// `subtle` is each scheme's background nearest to its text, so what reads on it reads on the others.
const NEUTRALS = {
  light: {
    page: '#f4f5f7',
    surface: '#ffffff',
    subtle: '#eff1f4',
    text: '#171a21',
    muted: '#565e6d',
    line: '#dfe2e8',
    control: '#868e9c',
    error: '#b3261e',
    'error-tint': '#fdf0ef',
    success: '#17663a',
    'success-tint': '#eaf7ef',
    info: '#1f4a94',
    'info-tint': '#edf3fd',
  },
  dark: {
    page: '#0e1014',
    surface: '#181b21',
    subtle: '#232730',
    text: '#edeff3',
    muted: '#a4acba',
    line: '#2f343e',
    control: '#6d7686',
    error: '#ffa8a0',
    'error-tint': '#371c1c',
    success: '#8adbaa',
    'success-tint': '#152c20',
    info: '#a9c7ff',
    'info-tint': '#19263d',
  },
};

/** Every colour of one scheme. Text reaches 4.5 (WCAG 1.4.3) and a button's edge 3 (1.4.11), whatever the brand. */
export function palette(color: string, scheme: 'light' | 'dark') {
  const neutrals = NEUTRALS[scheme];
  const edge = withContrast(color, neutrals.surface, 3);
  const link = withContrast(color, neutrals.subtle, scheme === 'light' ? 4.5 : 7.5);
  // A pale brand keeps its colour inside a darker edge. A dark one would look disabled on a dark page.
  const accent = scheme === 'light' || edge === color ? color : link;
  const ink = inkOn(accent);
  return {
    ...neutrals,
    link,
    accent,
    'accent-edge': scheme === 'light' ? edge : accent,
    'accent-ink': ink,
    'accent-hover': mix(accent, ink === WHITE ? BLACK : WHITE, 0.14),
  };
}

export function themeStyles(color: string): string {
  const variables = (scheme: 'light' | 'dark') =>
    Object.entries(palette(color, scheme))
      .map(([name, value]) => `--${name}:${value}`)
      .join(';');
  return `:root{${variables('light')}}@media (prefers-color-scheme:dark){:root{${variables('dark')}}}`;
}
