#include "clients/report/styles.h"

namespace vitals::report {

constexpr std::string_view common_style = R"(
:root {
  --ground: #fff; --panel: #f2f5f8; --line: #c9d1da; --text: #14202c; --muted: #4f5d6c;
  --heart: #0b7a43; --breath: #1463b0; --spo2: #7040b0; --danger: #b5121f; --doubt: #8a5a00;
  --standby: #3d5bb5; --unreal: #6a3fb5;
  font: 15px/1.35 Inter, Lato, system-ui, sans-serif;
  font-variant-numeric: tabular-nums;
  -webkit-print-color-adjust: exact; print-color-adjust: exact;
}
* { box-sizing: border-box; min-width: 0; margin: 0; }
body {
  max-width: 78rem; margin: auto; padding: 1rem;
  background: var(--ground); color: var(--text); overflow-wrap: break-word;
}
a { color: inherit; text-decoration: none; }
ul { padding: 0; list-style: none; }
h1 { font-size: 1.65rem; line-height: 1.2; }
h2 { font-size: 1.05rem; }
header { padding-bottom: .5rem; border-bottom: 2px solid var(--text); }
header > :first-child { display: flex; align-items: center; justify-content: space-between; gap: 1rem; }
header > :first-child > span { font-weight: 600; }
small, footer, header p, thead { color: var(--muted); }
small, footer { font-size: .87rem; font-weight: 400; }
footer { margin-top: .8rem; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .3rem .4rem; border-bottom: 1px solid var(--line); text-align: left; }
th { font-weight: 600; }
.wide { overflow-x: auto; }
.mark {
  display: inline-block; flex: none; width: 1.9em; border-radius: .25em;
  font-weight: 800; line-height: 1.15; text-align: center;
}
.mark.p3 { background: #c4141f; color: #fff; }
.mark.p2 { background: #ffc933; color: #16120a; }
.mark.p1, .mark.unknown { box-shadow: inset 0 0 0 1px var(--muted); }
.mark.unknown { background: var(--text); color: var(--ground); }
.unreal {
  flex: none; padding: 0 .4em; border: 1.5px solid; border-radius: .25em;
  color: var(--unreal); text-transform: uppercase;
}
@media screen { .paper-only { display: none; } }
@page { margin: 10mm; }
@media print {
  :root { font-size: 8.5pt; line-height: 1.25; }
  body { max-width: none; padding: 0; }
  .screen-only { display: none !important; }
  .wide { overflow: visible; }
  table { table-layout: fixed; }
  th, td { padding: .07rem .3rem; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
  tr { break-inside: avoid; }
})";

constexpr std::string_view dark_colours = R"(
  color-scheme: dark;
  --ground: #090d12; --panel: #141b24; --line: #2d3a4a; --text: #eef3f8; --muted: #9aa9ba;
  --heart: #56e39a; --breath: #7cc4ff; --spo2: #d6b4ff; --danger: #ff8089; --doubt: #ffc933;
  --standby: #8fb0ff; --unreal: #c9b2ff;
)";

constexpr std::string_view night_colours = R"(
  --ground: #000; --panel: #0c0f13; --line: #20262e; --text: #a39a8c; --muted: #7d776e;
  --heart: #3a9466; --breath: #5585ad; --spo2: #8f79ab; --danger: #b85c63; --doubt: #a8852a;
  --standby: #6f88c4; --unreal: #8576ab;
)";

constexpr std::string_view report_style = R"(
section { margin-top: 1rem; }
section > h2 { margin-bottom: .3rem; }
h2 small { margin-left: .5em; }
#concerns ul { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(24rem, 100%), 1fr)); gap: .3rem 1rem; }
#concerns li { display: flex; align-items: baseline; gap: .5em; font-size: 1.05rem; font-weight: 600; }
#figures { display: grid; grid-template-columns: repeat(4, 1fr); gap: .45rem; margin-top: 1rem; }
#figures div { padding: .45rem .65rem; border-radius: .4rem; background: var(--panel); }
#figures dt { color: var(--muted); font-weight: 600; }
#figures dd b { display: block; font-size: 1.6rem; line-height: 1.2; }
#figures small { display: block; }
#figures .doubt { outline: 1px dashed var(--doubt); outline-offset: -1px; }
#figures .doubt b { color: var(--doubt); }

#picture svg.night { display: block; width: calc(100% - 12em); margin: 0 1.8em 0 10.2em; font-size: .95rem; }
svg { overflow: visible; }
svg text { fill: var(--muted); dominant-baseline: central; }
svg text.name { fill: currentColor; text-anchor: end; }
svg tspan { font-size: .85em; }
svg text.middle { text-anchor: middle; }
svg text.end { text-anchor: end; }
svg g { fill: currentColor; }
svg .lane { fill: var(--panel); }
svg .hatched { fill: url(#hatch); pointer-events: none; }
svg .reach { fill: transparent; }
svg .bar { stroke: currentColor; stroke-width: .7px; }
svg a:hover .bar { stroke-width: 3px; }
svg line { stroke: var(--line); pointer-events: none; }
svg line.level { stroke: var(--muted); stroke-dasharray: 1 4; }
svg pattern line { stroke: var(--doubt); }
svg .spread { opacity: .25; }
svg .trace {
  fill: none; stroke: currentColor; stroke-width: 1.4px; stroke-linejoin: round;
  vector-effect: non-scaling-stroke;
}
.ink-muted, .ink-p1 { color: var(--muted); }
.ink-heart { color: var(--heart); }
.ink-breath { color: var(--breath); }
.ink-spo2 { color: var(--spo2); }
.ink-danger, .ink-p3 { color: var(--danger); }
.ink-doubt, .ink-p2 { color: var(--doubt); }
.ink-standby { color: var(--standby); }

#nights :is(td, th) { white-space: nowrap; }
#nights :is(td, th):not(:first-child) { text-align: center; }
#nights tr > :last-child {
  position: sticky; right: 0; background: var(--panel); color: var(--text); font-weight: 700;
}
#nights.alone table { width: 24rem; max-width: 100%; }
#alerts td:is(:first-child, :nth-child(4)) { white-space: nowrap; }
#alerts .mark { margin-right: .2em; }
#alerts p { margin-top: .2rem; }

summary, details a, .episode nav a { min-height: 44px; padding: .75rem .6rem; cursor: pointer; }
summary { border-radius: .4rem; background: var(--panel); font-weight: 600; }
#episodes > div { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(15rem, 100%), 1fr)); gap: .3rem; }
details[open] { grid-column: 1 / -1; }
details ul { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(22rem, 100%), 1fr)); gap: .3rem; margin: .4rem 0; }
details a { display: block; height: 100%; border: 1px solid var(--line); border-radius: .4rem; }
.episode { display: none; }
.episode:target {
  position: fixed; inset: auto 0 0; display: block; max-width: 60rem; max-height: 100%;
  margin: auto; padding: .8rem 1rem; overflow-y: auto; border: 2px solid var(--muted);
  border-bottom: 0; border-radius: .6rem .6rem 0 0; outline: 0; background: var(--ground);
}
.episode > svg { display: block; width: 100%; height: 11em; margin: .4rem 0; }
.episode > p { margin: .3rem 0; }
.episode nav { display: flex; gap: .4rem; }
.episode nav a { flex: 1; border-radius: .4rem; background: var(--panel); font-weight: 600; text-align: center; }
.episode nav a:not([href]) { opacity: .4; cursor: default; }
@media screen { body { padding-bottom: 4rem; } body:has(.episode:target) { padding-bottom: 22rem; } }
@media screen and (min-width: 64rem) { #picture svg.night { font-size: 1.05rem; } }
@media screen and (max-width: 52rem) { svg .minor { display: none; } }
@media screen and (max-width: 36rem) {
  body { padding-inline: .4rem; }
  #figures { grid-template-columns: 1fr 1fr; }
  #figures dd b { font-size: 1.3rem; }
  #picture svg.night { font-size: .7rem; }
  #alerts tr > :nth-child(3) { display: none; }
}
@media print {
  section, #figures, footer { margin-top: .5rem; }
  #alerts p { font-size: .87rem; }
  h1, header p, #concerns li span, #figures small, #alerts p {
    display: -webkit-box; overflow: hidden; -webkit-box-orient: vertical; -webkit-line-clamp: 2;
  }
  h1 { font-size: 1.35rem; }
  #concerns ul { grid-template-columns: 1fr 1fr; gap: .15rem 1rem; }
  #concerns li { font-size: .95rem; }
  #figures { gap: .3rem; }
  #figures div { padding: .25rem .5rem; }
  #figures dd b { font-size: 1.4rem; }
  #figures small { -webkit-line-clamp: 4; }
  #picture svg.night { font-size: min(.95rem, 78mm / var(--lines)); }
  table { font-size: .9rem; }
  #nights :is(td, th) { padding-inline: 0; }
  #nights th:first-child { width: 7.8rem; }
  #nights small { font-size: .75rem; }
  #alerts th:nth-child(1) { width: 14%; }
  #alerts th:nth-child(2) { width: 24%; }
  #alerts th:nth-child(4) { width: 9%; }
  #alerts th:nth-child(5) { width: 28%; }
})";

constexpr std::string_view handover_style = R"(
table { margin-top: .3rem; }
thead th { font-size: .87rem; vertical-align: bottom; }
tr > :nth-child(n + 4) { text-align: right; }
tbody tr { position: relative; vertical-align: baseline; }
li { display: flex; align-items: baseline; gap: .4em; }
li small { flex: none; }
td .unreal { margin-right: .3em; padding: 0 .2em; border-width: 1px; font-size: .75em; }
.worrying li:first-child { font-weight: 700; }
.calm li { color: var(--muted); }
@media screen {
  tbody :is(th, td) { padding-block: .8rem; }
  tbody tr:has(a):hover { background: var(--panel); }
  tbody a { text-decoration: underline; }
  tbody th { min-width: 7em; }
  tbody a::after { position: absolute; inset: 0; content: ""; }
  li + li { margin-top: .2rem; }
  td:nth-child(2) { width: 22%; }
  td:nth-child(3) { width: 38%; }
}
@media screen and (max-width: 46rem) {
  body { padding-inline: .4rem; }
  thead, tr > :nth-child(n + 4) { display: none; }
  tbody tr { display: flex; flex-wrap: wrap; padding: .5rem 0; border-bottom: 1px solid var(--line); }
  tbody :is(th, td) { padding-block: .1rem; border: 0; }
  td:nth-child(2) { width: auto; }
  td:nth-child(3) { width: 100%; }
}
@media print {
  table { font-size: 7.5pt; line-height: 3.3mm; }
  thead th { width: 9.5mm; padding-inline: 0; font-size: 6pt; font-weight: 400; line-height: 1.15; white-space: normal; }
  thead th:nth-child(1) { width: var(--bed-width); }
  thead th:nth-child(2) { width: 35mm; }
  thead th:nth-child(3) { width: auto; }
  tbody :is(th, td) { padding: .35mm 1mm .35mm 0; vertical-align: top; }
  tbody th { white-space: normal; }
  tbody td:nth-child(n + 4) { padding-right: 0; }
  li { align-items: start; }
  li span { overflow: hidden; text-overflow: ellipsis; }
  li small { font-size: inherit; }
  .roomy tbody :is(th, td) { padding-block: 1mm; white-space: normal; }
})";

}  // namespace vitals::report
