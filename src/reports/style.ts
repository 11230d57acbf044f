/** The look of every page. It follows the reader's choice of light or dark. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --panel: #fff; --ink: #1b2330; --muted: #5d6878; --line: #e1e5eb;
  --primary: #3d7fd6; --secondary: #dd7f35; --warning: #d9a921; --bad: #c9353f; --good: #1c7f4f;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #12161c; --panel: #1b212a; --ink: #e6eaf0; --muted: #98a3b3; --line: #2d3542;
    --primary: #5596e6; --secondary: #d9823f; --warning: #d9b23f; --bad: #f0707a; --good: #4cc38a;
  }
}
* { box-sizing: border-box; }
body {
  max-width: 1180px; margin: 0 auto; padding: 32px 20px 56px;
  background: var(--page); color: var(--ink);
  font: 14px/1.45 system-ui, sans-serif; font-variant-numeric: tabular-nums;
}
h1, h2, h3, p, dl, dd, figure { margin: 0; }
h1, h2, h3, p, li { overflow-wrap: anywhere; }
h1 { font-size: 26px; margin-bottom: 20px; }
h2 { font-size: 18px; }
h3 { font-size: 15px; }
section { margin-top: 36px; min-width: 0; }
section > :last-child { margin-top: 12px; }
a { color: inherit; text-decoration-color: var(--line); text-underline-offset: 3px; }
ul { margin: 0; padding-left: 18px; }
.muted, dt, th, figcaption { color: var(--muted); font-weight: normal; }
.primary { --tone: var(--primary); }
.secondary { --tone: var(--secondary); }
.warning { --tone: var(--warning); }
.bad { --tone: var(--bad); }
.good { --tone: var(--good); }
.alert { color: var(--bad); }
.banner, .verdict.good, .verdict.bad {
  color: var(--tone); background: color-mix(in srgb, var(--tone) 11%, var(--panel)); font-weight: 600;
}
.banner { padding: 12px 16px; border-left: 4px solid; border-radius: 8px; font-size: 18px; }
.verdict { margin-left: -4px; padding: 2px 9px; border-radius: 10px; font-size: 13px; white-space: nowrap; }

.panel, .card, .tiles > div {
  background: var(--panel); border: 1px solid var(--line); border-radius: 8px; padding: 12px 16px;
}
.panel { overflow-x: auto; }
.tiles { display: grid; gap: 12px; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); }
.tiles dd { font-size: 24px; font-weight: 600; }
.tiles small { display: block; color: var(--muted); font-size: 13px; font-weight: normal; }
.cards {
  display: grid; gap: 12px; grid-template-columns: repeat(auto-fill, minmax(min(340px, 100%), 1fr));
}
.card { display: flex; flex-direction: column; gap: 12px; min-width: 0; break-inside: avoid; }
.card:target { border-color: var(--primary); }
.card header { display: flex; justify-content: space-between; align-items: baseline; gap: 12px; }
.card header span { flex: none; }
.card ul, .card p, .facts, .ranking { font-size: 13px; }
.facts { display: grid; gap: 6px 12px; grid-template-columns: repeat(auto-fill, minmax(92px, 1fr)); }
dt, figcaption { font-size: 12px; }
summary { color: var(--muted); cursor: pointer; font-size: 12px; }

table { border-collapse: collapse; width: 100%; }
th, td { padding: 5px 10px; text-align: left; }
tbody tr { border-top: 1px solid var(--line); }
td.text { max-width: 340px; overflow-wrap: break-word; }
td:has(.meter), td:has(.range) { width: 30%; min-width: 90px; }
td small { display: block; color: var(--muted); font-size: 11px; }
.range { position: relative; display: block; height: 28px; margin: 0 6px; }
.range > * { position: absolute; top: 50%; print-color-adjust: exact; }
.range u { top: -10px; bottom: -10px; border-left: 1px dashed var(--muted); }
.range i { height: 4px; translate: 0 -50%; border-radius: 2px; background: var(--primary); opacity: 0.45; }
.range b { width: 10px; height: 10px; translate: -50% -50%; border-radius: 50%; background: var(--primary); }
.paired { display: grid; gap: 2px; }
.paired .meter { height: 5px; background: none; }
.number { text-align: right; white-space: nowrap; }
.number + .text { padding-left: 28px; }
.ranking {
  display: grid; gap: 4px 10px; align-items: center;
  grid-template-columns: fit-content(50%) 1fr auto auto;
}
.examples { padding: 0; }
.examples li, .ranking .name, .heat span { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }

.meter { display: flex; height: 8px; border-radius: 4px; overflow: hidden; background: var(--line); }
.meter i { min-width: 2px; background: var(--tone); print-color-adjust: exact; }
.chart svg {
  display: block; width: 100%; height: 96px;
  overflow: visible; fill: var(--tone, var(--primary)); border-bottom: 1px solid var(--muted);
}
.chart line { stroke: var(--ink); stroke-dasharray: 4 3; vector-effect: non-scaling-stroke; }
.chart rect:hover { fill: var(--ink); }
.chart figcaption { display: flex; justify-content: space-between; }
.chart .bars span { flex: 1; min-width: 0; overflow: hidden; text-overflow: ellipsis; text-align: center; }
.plot {
  display: grid; gap: 4px 8px; grid-template-columns: auto auto minmax(0, 1fr); padding: 6px 10px 0 0;
  font-size: 12px;
}
.plot svg { display: block; width: 100%; height: 220px; overflow: visible; fill: none; }
.plot path, .plot polyline { stroke: var(--line); vector-effect: non-scaling-stroke; }
.plot polyline { stroke: var(--tone); stroke-width: 2; stroke-linejoin: round; stroke-linecap: round; }
.plot g path { stroke: var(--tone); stroke-width: 8; stroke-linecap: round; }
.plot .loose path { stroke-width: 5; stroke-opacity: 0.4; }
.plot rect { fill: var(--primary); stroke: var(--panel); vector-effect: non-scaling-stroke; }
.plot rect:hover { fill: var(--ink); }
.plot polyline:hover { stroke-width: 4; }
.plot polyline.reference { stroke-width: 1; stroke-dasharray: 4 4; }
.plot polyline.truth { stroke-width: 1.2; }
.x-ticks, .y-ticks, .x-title, .y-title { position: relative; color: var(--muted); text-align: center; }
.x-ticks, .x-title, .legend { grid-column: 3; }
.x-ticks { height: 16px; }
.x-ticks span { position: absolute; translate: -50% 0; white-space: nowrap; }
.y-ticks span { position: absolute; right: 0; translate: 0 50%; white-space: nowrap; }
.y-title { writing-mode: vertical-rl; rotate: 180deg; max-height: 220px; margin: auto; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 18px; padding: 4px 0 0; list-style: none; }
.legend li::before {
  content: ""; display: inline-block; width: 16px; margin: 0 6px 4px 0; border-top: 2px solid var(--tone);
}
.legend .reference::before { border-top-style: dashed; }
.legend .loose::before { width: 6px; margin-bottom: 1px; border-top-width: 6px; border-radius: 50%; }
.reference { --tone: var(--muted); }
.truth { --tone: var(--ink); }
.hue0 { --tone: var(--primary); } .hue1 { --tone: var(--secondary); } .hue2 { --tone: #2fa36b; }
.hue3 { --tone: var(--bad); } .hue4 { --tone: #9467d0; } .hue5 { --tone: #22aebf; }
.hue6 { --tone: #e06fb8; } .hue7 { --tone: #a3a829; } .hue8 { --tone: #9a6b52; }
.hue9 { --tone: #7d8796; }
.pair { display: grid; gap: 12px; align-items: start; grid-template-columns: repeat(auto-fit, minmax(min(480px, 100%), 1fr)); }
.curves { grid-template-columns: repeat(auto-fit, minmax(min(340px, 100%), 1fr)); }
.curves svg { height: auto; max-height: 340px; aspect-ratio: 1; }
.heat { width: auto; margin: auto; font-size: 12px; }
.heat tbody tr { border: 0; }
.heat th { text-align: right; }
.heat span { display: block; max-inline-size: 170px; }
.heat thead th { vertical-align: bottom; }
.heat thead span { writing-mode: vertical-rl; rotate: 180deg; margin: auto; text-align: left; }
.heat tbody td {
  width: 60px; padding: 9px 4px; border: 2px solid var(--panel); text-align: center;
  background: color-mix(in srgb, var(--tone) calc(var(--heat) * 0.75), var(--panel));
  print-color-adjust: exact;
}

.part { margin-top: 48px; padding-bottom: 6px; border-bottom: 2px solid var(--line); font-size: 22px; }
.scores { grid-template-columns: repeat(auto-fit, minmax(min(260px, 100%), 1fr)); }
.scores .facts { grid-template-columns: repeat(3, auto); }
.metrics .tiles { grid-template-columns: repeat(auto-fit, minmax(min(200px, 45%), 1fr)); }
.stack { display: grid; gap: 12px; }
figure img { display: block; width: 100%; border-radius: 4px; image-rendering: pixelated; }
.mistakes { display: grid; gap: 16px; grid-template-columns: repeat(auto-fill, minmax(120px, 1fr)); }
.mistakes figcaption { margin-top: 6px; }
.mistakes p { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.mistakes .path { direction: rtl; text-align: left; }
.halves { display: grid; gap: 12px 40px; grid-template-columns: repeat(auto-fit, minmax(min(340px, 100%), 1fr)); }
.strip { display: grid; gap: 6px; grid-template-columns: repeat(6, minmax(0, 1fr)); margin-top: 4px; }
.strip img { margin-bottom: 3px; }
`;
