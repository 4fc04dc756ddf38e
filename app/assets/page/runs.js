// The list of runs, and one run with its points, budget and fits.
import { drawFlux, drawStrips } from "./charts.js";
import {
  ask, attempt, byId, element, fillList, fillTable, gasText, localTime, modelText, request, runLink, showText,
} from "./common.js";

/**
 * @typedef {import("./charts.js").Point} Point
 * @typedef {{id: number, gas: string, status: string, reason: string, surface: string, origin: string,
 *   simulated: boolean, started: string, campaign: number | null, void: boolean, void_reason: string | null}} Run
 * @typedef {Run & {alpha_text: string, model: string | null}} ListedRun
 * @typedef {{fit: number, model: string, alpha_text: string, points: number, options_text: string,
 *   options: {weights?: string}}} StoredFit
 * @typedef {{error?: string, model?: string, alpha_text?: string, total_text?: string, warnings?: string[],
 *   curve?: {p: number[], q: number[]}, residuals?: import("./charts.js").Residual[], budget_table?: string[][],
 *   budget_lines?: string[]}} Preview
 * @typedef {Run & {points: Point[], fits: StoredFit[], preview: Preview, notes: {utc: string, text: string}[],
 *   events: {utc: string, kind: string, message: string}[], amendments: {flags: string, reason: string}[],
 *   geometry_text: string, message?: string}} RunDetails
 */

const LIST_PAGE = 50;
const EVENTS_SHOWN = 20;

let listed = LIST_PAGE;
/** The run on show; 0 for none. */
let chosen = 0;
/** @type {RunDetails | null} */
let shown = null;
/** So that an answer from before a change is not drawn after it. */
let changes = 0;

export function shownRun() {
  if (!shown) throw new Error("no run is on show");
  return shown;
}

export async function refreshList() {
  const { runs } = /** @type {{runs: ListedRun[]}} */ (await request("/api/runs"));
  byId("older").hidden = runs.length <= listed;
  byId("runs").hidden = runs.length === 0;
  const rows = runs.reverse().slice(0, listed).map((run) => [
    Object.assign(runLink(run.id), { id: `run-link-${run.id}` }),
    `${gasText(run)}${run.simulated ? " (SIMULATED)" : ""}`, run.alpha_text, run.void ? "VOID" : run.status,
    modelText(run.model ?? ""), run.surface, run.origin, localTime(run.started),
  ]);
  fillTable("run-list", rows);
}

/**
 * @param {number} run
 * @param {string} action
 * @param {object} body
 */
export async function changeRun(run, action, body) {
  const details = /** @type {RunDetails} */ (await request(`/api/runs/${run}/${action}`, { body }));
  ++changes;
  showRun(details);
  showText("run-message", details.message ?? "");
}

/** @param {Point} point */
function togglePoint({ point, excluded }) {
  // A campaign may move on to its next run while the question stands.
  const run = shownRun().id;
  if (excluded) return attempt(() => changeRun(run, "exclude", { point, undo: true }));
  showText("exclude-question", `Why is point ${point} of run ${run} left out?`);
  ask("exclude", async () => {
    await changeRun(run, "exclude", { point, reason: byId("reason", HTMLInputElement).value });
    // The button that opened the dialog has been replaced.
    byId("exclude-dialog", HTMLDialogElement).close();
    document.getElementById(`point-${point}`)?.focus({ preventScroll: true });
  });
}

/** @param {Point} point */
function pointRow(point) {
  const verb = point.excluded ? "Include" : "Exclude";
  const button = Object.assign(element("button", verb), { id: `point-${point.point}`, ariaLabel: `${verb} point ${point.point}` });
  button.onclick = () => togglePoint(point);
  const remark = [point.settled ? "" : "never settled", point.exclusion_reason].filter(Boolean).join("; ");
  return [`${point.point}`, point.p.toPrecision(5), point.q.toPrecision(5), point.t_hot.toFixed(2), point.t_cold.toFixed(2),
    element("span", button, element("small", remark))];
}

/** @param {Preview} preview */
function uncertaintyNote({ alpha_text, total_text, budget_table = [] }) {
  const missing = budget_table.filter((row) => row[1] === "not assessed").length;
  const extent = total_text === alpha_text ? "That is the fit scatter only." : `That is the total; by the fit scatter alone, α = ${alpha_text}.`;
  return missing ? `${extent} It leaves out ${missing} of the budget's sources, as not assessed.` : extent;
}

/** @param {RunDetails} run */
function showFit(run) {
  const { total_text, model, error, warnings = [], budget_table = [], budget_lines = [] } = run.preview;
  const expected = run.status === "running" || run.origin === "monitored" || run.void;
  const unfitted = run.status === "running" ? "No fit yet" : "No fit";
  showText("run-alpha", run.origin === "monitored" ? "" : error ? unfitted : `α = ${total_text} (${model})`);
  showText("run-scatter", error ? "" : uncertaintyNote(run.preview));
  fillList("run-warnings", error && !expected ? [error] : warnings);
  byId("budget").hidden = budget_table.length === 0;
  fillTable("budget-rows", budget_table.slice(1));
  fillList("budget-lines", budget_lines);
  drawFlux(run.points, run.preview, togglePoint);
}

/** @param {RunDetails} run */
function showActions(run) {
  showText("void", run.void ? "Take in again" : "Void…");
  byId("amend").hidden = run.status === "running";
  byId("unamend").hidden = run.status === "running" || run.amendments.length === 0;
  Object.assign(byId("run-report"), { href: `/report?runs=${run.id}`, hidden: Boolean(run.preview.error) || run.void });
  byId("refit").hidden = run.void || run.points.length === 0;
  for (const link of byId("downloads").querySelectorAll("a")) link.href = `/api/runs/${run.id}/${link.dataset.file}`;
}

/** @param {RunDetails} run */
function showRun(run) {
  if (run.id !== chosen) return;
  if (run.id !== shown?.id) {
    byId("model", HTMLSelectElement).value = run.fits.at(-1)?.model ?? "sherman";
    byId("weights", HTMLSelectElement).value = run.fits.at(-1)?.options.weights ?? "auto";
    showText("run-message", "");
  }
  shown = run;
  showText("run-title", `Run ${run.id}: ${gasText(run)}${run.simulated ? " (SIMULATED)" : ""}`);
  const facts = [run.surface, run.geometry_text, run.status, run.reason, `started ${localTime(run.started)}`];
  showText("run-facts", facts.filter(Boolean).join(" · "));
  showText("run-void", run.void ? `VOID, and so out of every comparison and report: ${run.void_reason}` : "");
  fillList("amendments", run.amendments.map(({ flags, reason }) => `Amended with ${flags}: ${reason}`));
  showActions(run);
  showFit(run);
  fillTable("points", run.points.map(pointRow));
  fillTable("fits", run.fits.map((fit) => [
    `${fit.fit}`, modelText(fit.model), fit.alpha_text, `${fit.points}`, fit.options_text,
  ]));
  fillTable("events", [
    ...run.notes.map((note) => [localTime(note.utc), "note", note.text]),
    ...run.events.slice(-EVENTS_SHOWN).map((event) => [localTime(event.utc), event.kind, event.message]),
  ]);
}

/** @param {number} run 0 for none */
export async function refreshRun(run) {
  chosen = run;
  if (!run) {
    byId("run").hidden = true;
    return;
  }
  const last = byId("span", HTMLSelectElement).value;
  const before = changes;
  const [details, history] = await Promise.all([request(`/api/runs/${run}`), request(`/api/runs/${run}/history?last=${last}`)]);
  if (run !== chosen || changes !== before) return;
  byId("run").hidden = false;
  // The strips come first: whether there are any decides the width of the other charts.
  drawStrips(/** @type {import("./charts.js").History} */ (history));
  showRun(/** @type {RunDetails} */ (details));
}

export function connectRuns() {
  byId("refit").onsubmit = (event) => {
    event.preventDefault();
    const [model, weights] = ["model", "weights"].map((id) => byId(id, HTMLSelectElement).value);
    attempt(() => changeRun(shownRun().id, "fit", { model, weights }));
  };
  byId("span").onchange = () => attempt(() => refreshRun(chosen));
  byId("older").onclick = () => {
    listed += LIST_PAGE;
    attempt(refreshList);
  };
}
