// The charts. Each is made once and then given new data, which the server has already thinned,
// so the page's memory does not grow with the run.
import { byId, channelDisplay, element } from "./common.js";

/**
 * @typedef {{point: number, p: number, q: number, t_hot: number, t_cold: number, settled: boolean,
 *   excluded: boolean, exclusion_reason: string | null}} Point
 * @typedef {{start: number, end: number, channels: Record<string, {time: number[], value: number[]}>,
 *   windows: {start: number, end: number, baseline: boolean}[]}} History
 * @typedef {{x: number, alpha: number, u: number}} Alpha
 * @typedef {{x_label: string, points: Alpha[], theory: Alpha[]}} Compositions
 * @typedef {{p: number, residual: number, u: number}} Residual
 * @typedef {(number | null)[][]} Rows
 * @typedef {{updateOptions(options: object): void, resize(): void, toDomXCoord(x: number): number,
 *   toDomYCoord(y: number): number}} Chart
 */

/** @type {new (host: HTMLElement, rows: Rows, options: object) => Chart} */
const Dygraph = Reflect.get(window, "Dygraph");

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const CLICK_RADIUS_PX = 20;
const DOTS = { strokeWidth: 0, drawPoints: true, pointSize: 4.5, highlightCircleSize: 7 };
const SCATTER = { connectSeparatedPoints: true, rightGap: 16, legend: "never", interactionModel: {} };

/** @type {Map<HTMLElement, Chart>} */
const charts = new Map();

/**
 * @param {HTMLElement} host
 * @param {Rows} rows
 * @param {object} options
 * @returns {Chart | undefined}
 */
function draw(host, rows, options) {
  host.hidden = rows.length === 0;
  if (host.hidden) return undefined;
  const common = { gridLineColor: "#ddd", xRangePad: 8, yRangePad: 10, axisLabelFontSize: 12, ...options };
  const chart = charts.get(host) ?? new Dygraph(host, rows, common);
  if (charts.has(host)) chart.updateOptions({ file: rows, ...common });
  charts.set(host, chart);
  chart.resize();
  return chart;
}

/**
 * Series with their own x values, as the one table that dygraphs wants.
 * @param {{x: number[], y: number[]}[]} series
 * @returns {Rows}
 */
function interleave(series) {
  const rows = series.flatMap(({ x, y }, column) =>
    x.map((at, i) => [at, ...series.map((_, other) => (other === column ? y[i] : null))]),
  );
  return rows.sort((a, b) => Number(a[0]) - Number(b[0]));
}

/**
 * Options that draw a bar of ± u through each point, and leave room for the bars.
 * @param {{x: number, y: number, u: number}[]} points
 * @param {number[]} others further values to keep in view
 */
function errorBars(points, others) {
  const values = [...others, ...points.flatMap(({ y, u }) => [y - u, y + u])];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const margin = 0.08 * (high - low) || 0.01;
  /** @type {(canvas: CanvasRenderingContext2D, area: unknown, chart: Chart) => void} */
  const underlayCallback = (canvas, _area, chart) => {
    canvas.fillStyle = COLOURS[0];
    for (const { x, y, u } of points) {
      const top = chart.toDomYCoord(y + u);
      canvas.fillRect(chart.toDomXCoord(x) - 0.75, top, 1.5, chart.toDomYCoord(y - u) - top);
    }
  };
  return { underlayCallback, valueRange: [low - margin, high + margin] };
}

/**
 * @param {HTMLElement} host
 * @param {Compositions} compositions
 */
export function drawCompositions(host, { x_label, points, theory }) {
  const [line, dots] = [theory, points].map((list) => ({ x: list.map(({ x }) => x), y: list.map(({ alpha }) => alpha) }));
  draw(host, interleave([line, dots]), {
    ...SCATTER,
    ...errorBars(points.map(({ x, alpha, u }) => ({ x, y: alpha, u })), theory.length ? line.y : [0, 1]),
    labels: ["x", "theory", "point"],
    colors: ["#555555", COLOURS[0]],
    series: { point: DOTS, theory: { highlightCircleSize: 0 } },
    dateWindow: [-0.03, 1.03],
    xlabel: x_label,
    ylabel: "α",
  });
}

/**
 * @param {Residual[]} residuals
 * @param {number[]} pressures the axis's ends
 */
function drawResiduals(residuals, pressures) {
  const points = residuals.map(({ p, residual, u }) => ({ x: p, y: residual, u }));
  const series = [{ x: pressures, y: [0, 0] }, { x: points.map(({ x }) => x), y: points.map(({ y }) => y) }];
  draw(byId("residual-chart"), points.length ? interleave(series) : [], {
    ...SCATTER,
    ...errorBars(points, [0]),
    labels: ["p", "zero", "point"],
    colors: ["#555555", COLOURS[0]],
    series: { point: { ...DOTS, pointSize: 3 }, zero: { highlightCircleSize: 0 } },
    dateWindow: pressures,
    xlabel: "p (Pa)",
    ylabel: "q − fit (W/m²)",
    axes: { y: { axisLabelWidth: 65, pixelsPerLabel: 22, digitsAfterDecimal: 4 } },
  });
}

/**
 * @param {Point[]} points
 * @param {{curve?: {p: number[], q: number[]}, residuals?: Residual[]}} fit
 * @param {(point: Point) => void} onPick
 */
export function drawFlux(points, { curve, residuals = [] }, onPick) {
  const series = [false, true].map((excluded) => {
    const chosen = points.filter((point) => point.excluded === excluded);
    return { x: chosen.map((point) => point.p), y: chosen.map((point) => point.q) };
  });
  const pressures = [0, 1.04 * points.reduce((highest, { p }) => Math.max(highest, p), 0)];
  const host = byId("flux-chart");
  const chart = draw(host, interleave([{ x: curve?.p ?? [], y: curve?.q ?? [] }, ...series]), {
    ...SCATTER,
    labels: ["p", "fit", "point", "excluded"],
    colors: ["#555555", COLOURS[0], COLOURS[1]],
    series: { point: DOTS, excluded: DOTS, fit: { highlightCircleSize: 0 } },
    dateWindow: pressures,
    xlabel: "p (Pa); click a point to exclude it",
    ylabel: "q (W/m²)",
    axes: { y: { axisLabelWidth: 65 } },
  });
  drawResiduals(residuals, pressures);
  host.onclick = (event) => {
    if (!chart) return;
    const { left, top } = host.getBoundingClientRect();
    const distance = (/** @type {Point} */ point) =>
      Math.hypot(left + chart.toDomXCoord(point.p) - event.clientX, top + chart.toDomYCoord(point.q) - event.clientY);
    const [nearest] = [...points].sort((a, b) => distance(a) - distance(b));
    if (nearest && distance(nearest) < CLICK_RADIUS_PX) onPick(nearest);
  };
}

/**
 * @param {string} name
 * @returns {HTMLElement}
 */
function stripHost(name) {
  const host = document.getElementById(`strip-${name}`) ?? byId("strips").appendChild(element("div"));
  return Object.assign(host, { id: `strip-${name}`, className: "chart", role: "img", ariaLabel: `${name} against time` });
}

/** @param {History} history */
export function drawStrips({ start, end, channels, windows }) {
  const names = Object.keys(channels);
  byId("history").hidden = names.length === 0;
  /**
   * @param {CanvasRenderingContext2D} canvas
   * @param {{y: number, h: number}} area
   * @param {Chart} chart
   */
  const shadeWindows = (canvas, area, chart) => {
    for (const averaged of windows.filter((candidate) => candidate.start >= start)) {
      const left = chart.toDomXCoord(averaged.start / 60);
      canvas.fillStyle = averaged.baseline ? "#e69f0033" : "#009e7333";
      canvas.fillRect(left, area.y, chart.toDomXCoord(averaged.end / 60) - left, area.h);
    }
  };
  const strips = ["pressure", "heater_voltage", "heater_power", "bath_temperature", "flow_"];
  const last = strips.filter((strip) => names.some((name) => name.startsWith(strip))).at(-1);
  for (const strip of strips) {
    const members = names.filter((name) => name.startsWith(strip));
    const { label, unit, scale, decimals } = channelDisplay(strip);
    const series = members.map((name) => ({
      x: channels[name].time.map((seconds) => seconds / 60),
      y: channels[name].value.map((value) => value * scale),
    }));
    draw(stripHost(strip), interleave(series), {
      labels: ["min", ...members.map((name) => channelDisplay(name).label)],
      colors: COLOURS,
      connectSeparatedPoints: true,
      dateWindow: [start / 60, end / 60],
      ylabel: `${label.trim()} (${unit})`,
      xlabel: strip === last ? "time (min)" : "",
      legend: members.length > 1 ? "always" : "onmouseover",
      axes: { y: { axisLabelWidth: 80, pixelsPerLabel: 18, digitsAfterDecimal: decimals + 1 } },
      underlayCallback: shadeWindows,
      interactionModel: {},
    });
  }
}
