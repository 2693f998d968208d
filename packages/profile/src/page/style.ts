import { html, type Markup } from './markup.js';

export function style(): Markup {
  return html`<style>
:root { color-scheme: dark light; --page: #0a0f1c; --card: #111829; --well: #0b1120; --line: #232e47; --text: #e6ecf7;
  --soft: #93a1bb; --accent: #38bdf8; --good: #34d399; --warn: #fbbf24; }
@media (prefers-color-scheme: light) { :root { --page: #f3f5f9; --card: #fff; --well: #f1f4f9; --line: #dde3ee;
  --text: #162033; --soft: #5a6880; --accent: #0284c7; --good: #047857; --warn: #b45309; } }
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 32px 24px; max-width: 1240px; background: var(--page); color: var(--text);
  font: 14px/1.5 Inter, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif; font-variant-numeric: tabular-nums; }
h1 { margin: 0; font-size: 26px; letter-spacing: -.02em; overflow-wrap: anywhere; }
h2 { margin: 0 0 14px; font-size: 15px; }
h2 small { margin-left: 8px; font-size: 12px; font-weight: 400; color: var(--soft); }
p { margin: 0; }
.soft { color: var(--soft); }
.brand, th, dt { font-size: 11px; font-weight: 600; letter-spacing: .07em; text-transform: uppercase; color: var(--soft); }
.brand { color: var(--accent); }
header { display: flex; flex-wrap: wrap; gap: 16px 40px; align-items: end; justify-content: space-between; margin-bottom: 22px; }
dl { display: flex; flex-wrap: wrap; gap: 12px 36px; margin: 0; }
dd { margin: 0; font-size: 24px; font-weight: 600; letter-spacing: -.02em; }
main { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 14px; }
section { grid-column: span 2; position: relative; padding: 18px 20px; background: var(--card);
  border: 1px solid var(--line); border-radius: 12px; }
@media (min-width: 760px) { .half { grid-column: span 1; } }
.scrolls { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 5px 0 5px 18px; text-align: right; white-space: nowrap; }
th { padding-top: 0; }
td { border-top: 1px solid var(--line); }
tr > :first-child { padding-left: 0; max-width: min(400px, 30vw); overflow: hidden; text-align: left; text-overflow: ellipsis; }
tr > :nth-child(2) { width: 28%; min-width: 56px; }
td:nth-child(n + 6) { color: var(--soft); }
.dot { display: inline-block; width: 9px; height: 9px; margin-right: 8px; border-radius: 3px; }
.tag { padding: 2px 8px; border-radius: 99px; font-size: 11px; font-weight: 600; white-space: nowrap; color: var(--soft);
  background: color-mix(in srgb, currentColor 14%, transparent); }
.tag.simd { color: var(--good); }
.bar { height: 8px; border-radius: 4px; background: var(--well); overflow: hidden; }
.bar i { display: block; height: 100%; min-width: 2px; border-radius: 4px; }
.bars { display: grid; grid-template-columns: fit-content(40%) 1fr auto; gap: 9px 12px; align-items: center; font-size: 13px; }
.bars span { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.bars span:nth-child(3n) { text-align: right; }
.note { margin-top: 14px; font-size: 12px; color: var(--soft); }
.tabs { display: flex; flex-wrap: wrap; gap: 6px; }
.tabs h2 { flex: 1 0 auto; margin: 0; }
.tabs input { position: absolute; opacity: 0; }
.tabs label { padding: 3px 11px; border-radius: 99px; font-size: 12px; color: var(--soft); cursor: pointer; }
.tabs input:checked + label { color: var(--text); background: var(--line); }
.tabs input:focus-visible + label { outline: 2px solid var(--accent); }
.lanes { display: none; order: 1; width: 100%; margin-top: 8px; grid-template-columns: 72px 1fr; gap: 6px 0;
  align-items: center; font-size: 12px; color: var(--soft); }
.tabs input:checked + label + .lanes { display: grid; }
.lane { position: relative; height: 32px; border-radius: 6px; background: var(--well); overflow: hidden; }
.lane i { position: absolute; top: 0; bottom: 0; min-width: 1px; box-shadow: inset -1px 0 #0005; }
.lane i:hover { filter: brightness(1.25); }
.lane b { position: absolute; top: 7px; padding: 0 5px; overflow: hidden; font-size: 11px; line-height: 18px; font-weight: 500;
  color: #fff; background: #0b1120b8; text-overflow: ellipsis; white-space: nowrap; pointer-events: none; }
.axis { display: flex; justify-content: space-between; font-size: 11px; }
.legend { display: flex; flex-wrap: wrap; gap: 4px 18px; margin: 10px 0 0 72px; font-size: 12px; overflow-wrap: anywhere; }
svg { display: block; }
.stages { display: flex; flex-wrap: wrap; gap: 10px 22px; margin: 0; padding: 0 10px 0 0; list-style: none; }
.stages li { position: relative; max-width: 100%; padding: 8px 12px 10px; background: var(--well); border: 1px solid var(--line);
  border-radius: 8px; }
.stages li:not(:last-child)::after { content: "→"; position: absolute; left: 100%; top: calc(50% - 11px); width: 23px;
  text-align: center; color: var(--soft); }
.stages h3 { margin: 0 0 6px; font-size: 11px; font-weight: 400; color: var(--soft); }
.stages li > div { display: flex; flex-wrap: wrap; gap: 10px; }
.node { width: 141px; padding-left: 8px; border-left: 3px solid; font-size: 13px; line-height: 1.35; overflow-wrap: anywhere; }
.node b { font-weight: 600; }
.node p { font-size: 11px; color: var(--soft); }
.history { width: 100%; height: 150px; }
.history path { fill: color-mix(in srgb, var(--accent) 16%, transparent); stroke: var(--accent); stroke-width: 1.25;
  vector-effect: non-scaling-stroke; }
.advice ol { display: grid; gap: 9px; margin: 0; padding: 0; list-style: none; }
.advice li { display: grid; grid-template-columns: 100px 100px minmax(0, 1fr); gap: 2px 12px; align-items: baseline;
  overflow-wrap: anywhere; }
.advice b { font-weight: 600; white-space: nowrap; color: var(--warn); }
.advice .tag { text-align: center; }
.advice details b { font-weight: 400; color: var(--soft); }
.advice summary { margin-top: 12px; color: var(--soft); cursor: pointer; }
.advice details ol { margin-top: 10px; }
code { font-size: 13px; }
@media (max-width: 600px) {
  body { padding: 20px 10px; }
  section { padding: 14px 12px; }
  th, td { padding-left: 10px; }
  dd { font-size: 20px; }
  .tabs h2 { width: 100%; }
  .tabs label { padding: 3px 7px; font-size: 11px; }
  .lanes { grid-template-columns: 56px 1fr; }
  .lane b, .axis :nth-child(even) { display: none; }
  .legend { margin-left: 0; }
  .node { width: 120px; }
  .advice li p { grid-column: span 3; }
}
</style>`;
}
