// The baseline: the same run in JavaScript, with D3 rebuilding both charts as SVG on every frame.
/* global d3 */

const [WIDTH, HEIGHT, MARGIN] = [500, 440, 50];
const DT = 0.03;
const SERIES_POINTS = 1600;

const rates = (n, p) => [1.1 * n - 0.06 * n * p, 0.03 * n * p - 0.7 * p];

function step({ t, n, p }) {
  const a = rates(n, p);
  const b = rates(n + (DT / 2) * a[0], p + (DT / 2) * a[1]);
  const c = rates(n + (DT / 2) * b[0], p + (DT / 2) * b[1]);
  const d = rates(n + DT * c[0], p + DT * c[1]);
  const change = (i) => (DT / 6) * (a[i] + 2 * b[i] + 2 * c[i] + d[i]);
  return { t: t + DT, n: n + change(0), p: p + change(1) };
}

function chart(svg, rows, across, ups) {
  svg.selectAll("*").remove();
  const top = d3.max(ups, (key) => d3.max(rows, (row) => row[key]));
  const x = d3.scaleLinear(d3.extent(rows, (row) => row[across]), [MARGIN, WIDTH - 10]);
  const y = d3.scaleLinear([0, 1.05 * top], [HEIGHT - MARGIN, 10]);
  svg.append("g").attr("transform", `translate(0,${HEIGHT - MARGIN})`).call(d3.axisBottom(x));
  svg.append("g").attr("transform", `translate(${MARGIN},0)`).call(d3.axisLeft(y));
  for (const key of ups) {
    const line = d3.line((row) => x(row[across]), (row) => y(row[key]));
    svg.append("path").attr("d", line(rows)).attr("fill", "none").attr("stroke", "navy").attr("stroke-width", 2);
  }
}

const points = Number(location.hash.slice(1));
const [series, phase] = [0, 1].map(() => d3.select("body").append("svg").attr("width", WIDTH).attr("height", HEIGHT));
const rows = [{ t: 0, n: 40, p: 9 }];
while (rows.length < points) rows.push(step(rows.at(-1)));

(function frame() {
  for (let i = 0; i < 2; i++) rows.push(step(rows.at(-1)));
  rows.splice(0, 2);
  chart(series, rows.slice(-SERIES_POINTS), "t", ["n", "p"]);
  chart(phase, rows, "n", ["p"]);
  requestAnimationFrame(frame);
})();
