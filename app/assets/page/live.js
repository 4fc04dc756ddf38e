// The live run: readouts, alarms and steering.
import { attempt, byId, channelDisplay, confirmed, element, Refusal, request, showText } from "./common.js";

/**
 * @typedef {{state: string, run: number, simulated: boolean, manual: boolean, composition: string,
 *   run_number: number, run_count: number, step: string, time_left: number,
 *   readings: Record<string, number>, alarms: string[], prompt: string}} Live
 * @typedef {{live: Live | null, age?: number, alpha_text?: string, gas_warning?: string}} LiveAnswer
 */

const STALE_AFTER_S = 5;
const ALWAYS_SHOWN = ["pressure", "heater_power", "heater_temperature", "bath_temperature"];

let lastHeard = new Date();

/** @param {number} seconds */
function duration(seconds) {
  const minutes = Math.ceil(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** @param {string} problem empty while the values are fresh */
function markStale(problem) {
  showText("connection", problem);
  document.body.classList.toggle("stale", problem !== "");
  if (problem) document.title = "⚠ not live – knudsen";
}

/**
 * @param {Live} live
 * @param {string} alpha
 */
function showReadouts(live, alpha) {
  const flows = Object.keys(live.readings).filter((name) => name.startsWith("flow_"));
  const tiles = [...ALWAYS_SHOWN, ...flows].map((name) => {
    const { label, unit, scale, decimals } = channelDisplay(name);
    return [`${label} (${unit})`, name in live.readings ? (live.readings[name] * scale).toFixed(decimals) : "–"];
  });
  tiles.unshift(["Running α ± fit scatter", alpha || "–"]);
  byId("readouts").replaceChildren(...tiles.map(([label, value]) => element("div", element("dt", label), element("dd", value))));
}

/** @param {LiveAnswer} answer */
function showLive({ live, age = 0, alpha_text = "", gas_warning = "" }) {
  showText("gas", gas_warning);
  byId("idle").hidden = live !== null;
  byId("live-body").hidden = live === null;
  document.title = live ? `${live.alarms.length ? "⚠ " : ""}${live.state} – knudsen` : "knudsen";
  markStale(age > STALE_AFTER_S ? `The run has given no readings for ${age.toFixed(0)} s. These values are old.` : "");
  if (gas_warning) document.title = "⚠ gas may be flowing – knudsen";
  if (!live) return showText("live-title", "No run is live");

  showText("live-title", `${live.simulated ? "SIMULATED · " : ""}${live.composition} · run ${live.run_number} of ${live.run_count}`);
  showText("step", `${live.step}: ${live.state} · about ${duration(live.time_left)} left`);
  showText("prompt", live.prompt);
  showText("alarms", live.alarms.join(" · "));
  byId("alarms").className = "alarm";
  byId("accept").hidden = !live.manual;
  byId("pause").hidden = live.state === "paused";
  byId("continue").hidden = live.state !== "paused";
  showReadouts(live, alpha_text);
}

/** @returns {Promise<number | null>} the live run's number; 0 without one; null if the server is lost */
export async function refreshLive() {
  try {
    const answer = /** @type {LiveAnswer} */ (await request("/api/live", { patience: 3000 }));
    lastHeard = new Date();
    showLive(answer);
    return answer.live?.run ?? 0;
  } catch (error) {
    const cause = error instanceof Refusal ? `Refused (${error.message})` : "Connection lost";
    markStale(`${cause} since ${lastHeard.toLocaleTimeString()}. These values are old; a run goes on without this page.`);
    return null;
  }
}

export function connectSteering() {
  for (const command of ["pause", "continue", "accept", "abort"]) {
    byId(command).onclick = () =>
      attempt(async () => {
        if (command === "abort" && !(await confirmed("abort-dialog"))) return;
        showLive(/** @type {LiveAnswer} */ (await request(`/api/${command}`, { body: {} })));
        // The pressed button has given way to its opposite, which takes the keyboard's place.
        if (byId(command).hidden) byId(command === "pause" ? "continue" : "pause").focus();
      });
  }
}
