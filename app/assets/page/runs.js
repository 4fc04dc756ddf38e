// The notebook: the list of runs, and one run with its points and fits.
import { drawFlux, drawStrips } from "./charts.js";
import { attempt, byId, confirmed, element, fillTable, request, showText } from "./common.js";

/**
 * @typedef {import("./charts.js").Point} Point
 * @typedef {{id: number, gas: string, status: string, reason: string, surface: string, origin: string,
 *   simulated: boolean, started: string, void: boolean}} Run
 * @typedef {Run & {alpha_text: string, model: string | null}} ListedRun
 * @typedef {{fit: number, model: string, alpha_text: string, points: number, options_text: string,
 *   options: {weights?: string}}} StoredFit
 * @typedef {{error?: string, model?: string, alpha_text?: string, warnings?: string[],
 *   curve?: {p: number[], q: number[]}}} Preview
 * @typedef {Run & {points: Point[], fits: StoredFit[], preview: Preview, notes: {utc: string, text: string}[],
 *   events: {utc: string, kind: string, message: string}[], geometry_text: string}} RunDetails
 */

const LIST_PAGE = 50;
const EVENTS_SHOWN = 20;

let listed = LIST_PAGE;
/** The run on show; 0 for none. */
let chosen = 0;
/** @type {RunDetails | null} */
let shown = null;

export async function refreshList() {
  const { runs } = /** @type {{runs: ListedRun[]}} */ (await request("/api/runs"));
  byId("older").hidden = runs.length <= listed;
  const rows = runs.reverse().slice(0, listed).map((run) => [
    Object.assign(element("a", `Run ${run.id}`), { href: `#run=${run.id}`, id: `run-link-${run.id}` }),
    run.gas, run.alpha_text, run.model ?? "", run.void ? "VOID" : run.status, run.surface,
    run.simulated ? "SIMULATED" : run.origin, run.started,
  ]);
  fillTable("run-list", rows);
}

/**
 * @param {string} action
 * @param {object} body
 * @param {number} run
 */
async function change(action, body, run) {
  showRun(/** @type {RunDetails} */ (await request(`/api/runs/${run}/${action}`, { body })));
  await refreshList();
}

/** @param {Point} point */
function togglePoint({ point, excluded }) {
  // A campaign may move on to its next run while the question stands.
  const run = shown?.id ?? 0;
  return attempt(async () => {
    if (excluded) return change("exclude", { point, undo: true }, run);
    showText("exclude-question", `Why is point ${point} of run ${run} left out?`);
    if (await confirmed("exclude-dialog")) await change("exclude", { point, reason: byId("reason", HTMLInputElement).value }, run);
  });
}

/** @param {Point} point */
function pointRow(point) {
  const verb = point.excluded ? "Include" : "Exclude";
  const button = Object.assign(element("button", verb), { id: `point-${point.point}`, ariaLabel: `${verb} point ${point.point}` });
  button.onclick = () => togglePoint(point);
  const remark = [point.settled ? "" : "never settled", point.exclusion_reason].filter(Boolean).join("; ");
  return [`${point.point}`, point.p.toPrecision(5), point.q.toPrecision(5), point.t_hot.toFixed(2), point.t_cold.toFixed(2), button, remark];
}

/** @param {RunDetails} run */
function showRun(run) {
  if (run.id !== chosen) return;
  if (run.id !== shown?.id) {
    byId("model", HTMLSelectElement).value = run.fits.at(-1)?.model ?? "sherman";
    byId("weights", HTMLSelectElement).value = run.fits.at(-1)?.options.weights ?? "auto";
  }
  shown = run;
  byId("run").hidden = false;
  const { alpha_text, model, error, warnings = [], curve } = run.preview;
  showText("run-title", `Run ${run.id}: ${run.gas}${run.simulated ? " (SIMULATED)" : ""}`);
  const facts = [run.surface, run.geometry_text, run.status, run.reason, `started ${run.started}`];
  showText("run-facts", facts.filter(Boolean).join(" · "));
  showText("run-alpha", error ? "No fit yet" : `α = ${alpha_text} (${model}; fit scatter only)`);
  const remarks = error && run.status !== "running" ? [error] : warnings;
  byId("run-warnings").replaceChildren(...remarks.map((text) => element("li", text)));
  for (const link of byId("downloads").querySelectorAll("a")) link.href = `/api/runs/${run.id}/${link.dataset.file}`;
  fillTable("points", run.points.map(pointRow));
  fillTable("fits", run.fits.map((fit) => [`${fit.fit}`, fit.model, fit.alpha_text, `${fit.points}`, fit.options_text]));
  fillTable("events", [
    ...run.notes.map((note) => [note.utc, "note", note.text]),
    ...run.events.slice(-EVENTS_SHOWN).map((event) => [event.utc, event.kind, event.message]),
  ]);
  drawFlux(run.points, curve, togglePoint);
}

/** @param {number} run 0 for none */
export async function refreshRun(run) {
  chosen = run;
  if (!run) {
    byId("run").hidden = true;
    return;
  }
  const last = byId("span", HTMLSelectElement).value;
  const [details, history] = await Promise.all([request(`/api/runs/${run}`), request(`/api/runs/${run}/history?last=${last}`)]);
  if (run !== chosen) return;
  byId("run").hidden = false;
  // The strips come first: whether there are any decides the width of the other chart.
  drawStrips(/** @type {import("./charts.js").History} */ (history));
  showRun(/** @type {RunDetails} */ (details));
}

/** @param {number} run */
export function isSettled(run) {
  return run === chosen && (run === 0 || (shown?.id === run && shown.status !== "running"));
}

export function connectNotebook() {
  byId("refit").onsubmit = (event) => {
    event.preventDefault();
    const [model, weights] = ["model", "weights"].map((id) => byId(id, HTMLSelectElement).value);
    attempt(() => change("fit", { model, weights }, chosen));
  };
  byId("span").onchange = () => attempt(() => refreshRun(chosen));
  byId("older").onclick = () => {
    listed += LIST_PAGE;
    attempt(refreshList);
  };
}
