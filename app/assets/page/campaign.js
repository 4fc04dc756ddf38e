// The campaign of the run on show: its runs done and to come, how it ended, and what it has found.
import { drawCompositions } from "./charts.js";
import { byId, fillList, fillTable, gasText, localTime, request, runLink, showText } from "./common.js";
import { offerResume } from "./rig.js";

/**
 * @typedef {{run: number | null, gas: string, reference: boolean, status: string}} Member
 * @typedef {{id: number, status: string, reason: string, ended: string, last_run: number, surface: string,
 *   simulated: boolean, resumable: boolean, runs: Member[], findings_revision: string}} Campaign
 * @typedef {{title: string, fits: {run: number, total_text: string}[], verdict_lines: string[], warnings: string[],
 *   chart: import("./charts.js").Compositions | null, mixing: {warnings: string[]} | null}} Series
 * @typedef {{series: Series[], warnings: string[]}} Findings
 */

/** @type {Record<string, {words: string, next: string}>} */
const ENDINGS = {
  complete: { words: "is complete", next: "Look over the results and the warnings below, and open the report." },
  failed: { words: "failed", next: "Put that right, and then resume. The points taken so far are kept." },
  aborted: { words: "was aborted", next: "Resume it, or start another. The points taken so far are kept." },
  interrupted: { words: "was interrupted", next: "Resume it to take the rest. The points taken so far are kept." },
};
/** @type {Findings} */
const NOTHING = { series: [], warnings: [] };

let chosen = 0;
/** @type {Campaign | null} */
let shown = null;
let found = { key: "", findings: NOTHING };

/** @param {string} path */
async function campaignAt(path) {
  return /** @type {{campaign: Campaign | null}} */ (await request(path)).campaign;
}

export function latestCampaign() {
  return campaignAt("/api/campaign");
}

/** @param {Campaign} campaign */
export function endingOf({ id, status }) {
  return status in ENDINGS ? `campaign ${id} ${ENDINGS[status].words}` : "";
}

/** @param {Campaign} campaign */
function showEnding(campaign) {
  const { status, reason, ended, last_run, resumable, runs } = campaign;
  const box = byId("ending");
  box.hidden = !(status in ENDINGS);
  if (box.hidden) return;
  box.className = `ending ${status}`;
  const { words, next } = ENDINGS[status];
  const place = status === "complete" ? "" : ` in run ${last_run} (${runs.find(({ run }) => run === last_run)?.gas})`;
  showText("ending-how", `The campaign ${words}${place}${reason ? `: ${reason}` : ""}.`);
  showText("ending-when", ended ? `Its end was recorded on ${localTime(ended)}.` : "");
  showText("ending-next", status === "complete" && resumable ? "Not every run has a stored fit of its present points; resume to fit them." : next);
  byId("resuming").hidden = !resumable;
  showText("resume-command", `knudsen resume ${last_run}`);
  byId("resume").onclick = () => offerResume(last_run);
}

/**
 * @param {Campaign} campaign
 * @param {Findings} findings
 */
function showFindings(campaign, { series, warnings }) {
  const alphas = new Map(series.flatMap(({ fits }) => fits.map(({ run, total_text }) => [run, total_text])));
  fillTable("campaign-runs", campaign.runs.map(({ run, gas, reference, status }, position) => [
    run ? Object.assign(runLink(run), { id: `member-${position}` }) : "",
    gasText({ gas, reference }),
    status === "planned" ? "to come" : status,
    (status === "complete" && run && alphas.get(run)) || "",
  ]));
  // Runs that were fitted by different models, or amended to another surface, are not compared.
  const [main] = [...series].sort((a, b) => b.fits.length - a.fits.length);
  byId("comparison").hidden = !main?.chart;
  if (main?.chart) {
    const theory = main.chart.theory.length ? "; the line is the mixing theory" : "; the theory follows once a mixture can be compared";
    showText("comparison-caption", `${main.title}. Points with their total uncertainty${theory}.`);
    drawCompositions(byId("alpha-chart"), main.chart);
  }
  const [verdict = "", ...reservations] = main?.verdict_lines ?? [];
  showText("verdict", verdict && `${campaign.status === "complete" ? "" : "So far: "}${verdict}`);
  showText("reservations", reservations.join(" "));
  // While it runs, that the runs cannot yet be compared is no fault.
  const doubts = [...(campaign.status === "running" ? [] : warnings), ...series.flatMap((one) => [...one.warnings, ...(one.mixing?.warnings ?? [])])];
  fillList("campaign-warnings", [...new Set(doubts)]);
}

function showCampaign() {
  byId("campaign").hidden = shown === null;
  if (!shown) return;
  const complete = shown.runs.filter(({ status }) => status === "complete");
  const facts = [`Campaign ${shown.id}${shown.simulated ? " (SIMULATED)" : ""}`, shown.surface, `${complete.length} of ${shown.runs.length} runs done`];
  showText("campaign-title", facts.filter(Boolean).join(" · "));
  showEnding(shown);
  const report = byId("campaign-report", HTMLAnchorElement);
  report.hidden = complete.length === 0;
  report.href = `/report?runs=${complete.map(({ run }) => run).join()}`;
  const current = found.key === wantedFindings();
  byId("campaign").ariaBusy = `${!current}`;
  showFindings(shown, found.key.startsWith(`${shown.id} `) ? found.findings : NOTHING);
}

/** @param {number} position within the campaign; only its table scrolls, and not the page */
function scrollToRun(position) {
  const row = /** @type {HTMLElement} */ (byId("campaign-runs").children[position]);
  const box = byId("campaign-table");
  box.scrollTop = row.offsetTop - box.clientHeight / 2;
}

/** @param {number} run 0 for none */
export async function refreshCampaign(run) {
  chosen = run;
  const campaign = run ? await campaignAt(`/api/runs/${run}/campaign`) : null;
  if (run !== chosen) return;
  const moved = campaign?.last_run !== shown?.last_run;
  shown = campaign;
  showCampaign();
  if (campaign && moved) scrollToRun(campaign.runs.findIndex((member) => member.run === campaign.last_run));
}

/** Findings cost a fit of every run, so they are asked for only when this changes. */
export function wantedFindings() {
  return shown ? `${shown.id} ${shown.findings_revision}` : "";
}

export async function refreshFindings() {
  if (!shown) return;
  const key = wantedFindings();
  found = { key, findings: /** @type {Findings} */ (await request(`/api/runs/${shown.last_run}/findings`)) };
  showCampaign();
}
