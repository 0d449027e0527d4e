export const pageStyle = `
:root {
  color-scheme: light dark;
  --page: #fff; --ink: #1c2430; --faint: #5a6675; --rule: #dde2e8; --wash: #f4f6f9;
  --stays: #cfe0f5; --went: #f8c9a4; --hatch: #f0b080; --bad: #b3261e; --good: #1a7038; --warn: #8a5a00;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #14181e; --ink: #e4e9f0; --faint: #9aa6b5; --rule: #2e3641; --wash: #1d232b;
    --stays: #27466b; --went: #7a431a; --hatch: #935425; --bad: #ff8f86; --good: #74d494; --warn: #eebb55;
  }
}
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 24px; max-width: 1148px; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 24px; }
h2 { margin: 32px 0 8px; padding-top: 16px; border-top: 1px solid var(--rule); font-size: 19px; }
h3 { margin: 24px 0 4px; font-size: 15px; }
p { margin: 4px 0 8px; }
code, .row li { font: 13px/1.6 ui-monospace, monospace; }
footer, th, output, .legend, .remark { color: var(--faint); font-size: 13px; font-weight: normal; }
footer { margin-top: 32px; }
table { border-collapse: collapse; margin-bottom: 8px; }
th, td { padding: 2px 32px 2px 0; text-align: left; }
.size { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.stays { background: var(--stays); }
.went { background: repeating-linear-gradient(135deg, var(--went) 0 6px, var(--hatch) 6px 8px); }
.legend i { display: inline-block; width: 12px; height: 12px; margin-left: 6px; vertical-align: -1px; }
.treemap { position: relative; }
.treemap button { position: absolute; display: flex; flex-direction: column; padding: 0; overflow: hidden;
  border: 1px solid var(--page); background: var(--stays); color: inherit; font: 12px/1.3 system-ui, sans-serif;
  text-align: left; white-space: nowrap; cursor: pointer; }
.treemap button:hover { border-color: var(--ink); }
.treemap i { position: absolute; inset: auto 0 0; }
.treemap b, .treemap span { position: relative; top: 3px; max-width: 100%; padding: 0 5px; overflow: hidden;
  text-overflow: ellipsis; }
.controls { display: flex; flex-wrap: wrap; gap: 8px; align-items: center; margin: 8px 0; }
input, select, .more { padding: 6px 10px; border: 1px solid var(--rule); border-radius: 6px; background: var(--wash);
  color: inherit; font: inherit; }
input { flex: 1; min-width: 160px; }
.more { margin-top: 8px; cursor: pointer; }
.row { border-bottom: 1px solid var(--rule); }
.line { position: relative; display: block; padding: 4px 0 4px 104px; }
summary { cursor: pointer; }
summary:hover, .row[open] { background: var(--wash); }
summary::before { content: "▸"; position: absolute; left: 2px; color: var(--faint); }
.row[open] summary::before { content: "▾"; }
.tag { position: absolute; left: 18px; top: 6px; font-size: 13px; font-weight: 600; }
.remark { margin-left: 10px; }
.row ol, .row ul { margin: 0; padding: 0 0 8px 132px; }
.removed, .error, .failed { color: var(--bad); }
.added { color: var(--good); }
.warning, .changed, .stubbed, .emptied { color: var(--warn); }
`;
