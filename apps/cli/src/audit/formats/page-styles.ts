export const PAGE_STYLES = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --ink: #1b2029; --soft: #586170; --rule: #d9dde4; --wash: #fdf0ef;
  --sign_in: #17753f; --token: #2560c4; --change: #0b7285; --ending: #8336b5; --warning: #8f5b00; --alarm: #c0271d;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #12151a; --card: #1b1f27; --ink: #e7eaf0; --soft: #a1aab9; --rule: #353c49; --wash: #35201f;
    --sign_in: #5fcf8c; --token: #82b1ff; --change: #5ccfe0; --ending: #d0a0f5; --warning: #efbd5a; --alarm: #ff9188;
  }
}
*, ::before { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
main { display: flex; flex-direction: column; gap: 1.25rem; max-width: 58rem; margin: 0 auto; padding: 2rem 1rem; }
header, figure, section { margin: 0; padding: 1.25rem 1.5rem; background: var(--card); border: 1px solid var(--rule); border-radius: 10px; }
header { order: -2; }
figure { order: -1; }
h1 { margin: 0.1rem 0 0.75rem; font-size: 1.35rem; line-height: 1.3; }
h2 { margin: 0 0 0.75rem; font-size: 0.95rem; }
ol + h2 { margin-top: 1rem; }
p { margin: 0; }
a { color: inherit; }
.kicker, .by, .gap, time, dt, figcaption, footer { color: var(--soft); font-size: 0.85rem; }
.status { margin-bottom: 0.9rem; padding: 0.5rem 0.9rem; border-left: 4px solid var(--tone); background: var(--page); border-radius: 4px; }
.status strong { color: var(--tone); }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.1rem 1rem; margin: 0.3rem 0 0; align-items: baseline; }
dd, time { margin: 0; font: 0.82rem/1.6 ui-monospace, Menlo, Consolas, monospace; }
del { color: var(--alarm); }
ins { color: var(--sign_in); text-decoration: none; }
ol { margin: 0; padding: 0; list-style: none; }
li { display: grid; grid-template-columns: 7.6rem 1fr; break-inside: avoid; }
li > time { padding-top: 0.45rem; }
li > div { position: relative; min-width: 0; padding: 0.35rem 0.5rem 0.8rem 1.25rem; border-left: 2px solid var(--rule); }
li > div::before { content: ''; position: absolute; top: 0.65rem; left: -8px; width: 14px; height: 14px; border: 3px solid var(--tone); border-radius: 50%; background: var(--tone); }
li.token > div::before { background: var(--card); }
li.ending > div::before, li.change > div::before { border-radius: 2px; }
li.change > div::before { transform: rotate(45deg) scale(0.85); }
li.alarm > div { background: var(--wash); border-radius: 0 8px 8px 0; }
li.alarm .what { color: var(--alarm); }
li.gap > p { grid-column: 2; padding: 0.4rem 1.25rem; border-left: 2px dotted var(--rule); font-style: italic; }
li:target > div, li:target > time { background: var(--page); }
.what { font-weight: 600; }
mark { padding: 0 0.4rem; border: 1px solid var(--token); border-radius: 1rem; background: none; color: var(--token); font: 600 0.75rem system-ui, sans-serif; white-space: nowrap; }
svg { display: block; width: 100%; height: auto; }
svg text { fill: var(--soft); font-size: 13px; }
svg line { stroke: var(--rule); }
svg circle { fill: var(--tone); fill-opacity: 0.8; stroke: var(--card); }
footer { text-align: center; }
.other { --tone: var(--soft); }
${['sign_in', 'token', 'change', 'ending', 'warning', 'alarm'].map((name) => `.${name} { --tone: var(--${name}); }`).join('\n')}
@media (max-width: 36rem) {
  header, figure, section { padding: 1rem; }
  li, dl { grid-template-columns: 1fr; }
  li > time { padding-left: 1.25rem; border-left: 2px solid var(--rule); }
  li.gap > p { grid-column: 1; }
}
@media print { body { background: none; } main { padding: 0; } }
`;
