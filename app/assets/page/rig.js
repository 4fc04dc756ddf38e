// What moves the rig outside a run: start, resume and shut off.
import { ask, attempt, byId, fillList, fillTable, gasText, request, showText } from "./common.js";
import { showLive } from "./live.js";

/**
 * @typedef {import("./live.js").LiveAnswer} LiveAnswer
 * @typedef {{rig: string | null, plans: string[], amendable: Record<string, string>}} Bench
 * @typedef {{gas: string, purge: boolean, reference: boolean, steps: {pressure: number}[]}} PlannedRun
 * @typedef {{runs: PlannedRun[], totals: string[], warnings: string[], surface: string, simulated: boolean,
 *   digest: string}} DryRun
 */

/**
 * @param {string} dialog
 * @param {string} path
 * @param {object} body
 */
function launch(dialog, path, body) {
  ask(dialog, async () => {
    showLive(/** @type {LiveAnswer} */ (await request(path, { body })));
    location.hash = "";
    // The button that opened the dialog has gone.
    byId(`${dialog}-dialog`, HTMLDialogElement).close();
    byId("live-title").focus();
  });
}

/** @param {PlannedRun} run */
function stepsOf({ purge, steps }) {
  const pressures = steps.map(({ pressure }) => Number(pressure.toPrecision(4))).join(", ");
  return `${purge ? "purge; " : ""}baseline; ${pressures} Pa; baseline`;
}

async function offerStart() {
  const choice = byId("plan", HTMLSelectElement);
  const path = `/api/plans/${choice.selectedIndex + 1}`;
  const name = choice.value;
  const { runs, totals, warnings, surface, simulated, digest } = /** @type {DryRun} */ (await request(path));
  showText("start-title", [simulated ? "SIMULATED" : "", name, surface].filter(Boolean).join(" · "));
  fillList("start-totals", totals);
  fillList("start-warnings", warnings);
  fillTable("start-runs", runs.map((run, i) => [`${i + 1}`, gasText(run), stepsOf(run)]));
  launch("start", `${path}/start`, { digest });
}

/** @param {number} run */
export function offerResume(run) {
  launch("resume", `/api/runs/${run}/resume`, {});
}

/** It asks nothing first: to shut off the gas is never wrong. */
async function shutOff() {
  byId("rig-message").className = "message";
  showText("rig-message", "Shutting off the gas…");
  try {
    const answer = /** @type {LiveAnswer & {safe: boolean, message: string}} */ (await request("/api/safe", { body: {} }));
    showLive(answer);
    byId("rig-message").className = answer.safe ? "message" : "message alarm";
    showText("rig-message", `${new Date().toLocaleTimeString()}: ${answer.message}`);
  } catch (error) {
    showText("rig-message", "");
    throw error;
  }
}

/** @param {Bench} bench */
export function connectRig({ rig, plans }) {
  document.body.classList.toggle("has-rig", rig !== null);
  byId("start").hidden = plans.length === 0;
  byId("no-plans").hidden = plans.length > 0;
  const choice = byId("plan", HTMLSelectElement);
  choice.replaceChildren(...plans.map((plan) => new Option(plan, plan, false, plan === choice.value)));
  byId("start").onsubmit = (event) => {
    event.preventDefault();
    attempt(offerStart);
  };
  byId("safe").onclick = () => attempt(shutOff);
}
