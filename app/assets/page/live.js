// The live run, or the recording of `monitor`: readouts, alarms and steering.
import { ask, attempt, byId, channelDisplay, element, Refusal, request, showText } from "./common.js";

/**
 * @typedef {{run: number, simulated: boolean, readings: Record<string, number>, alarms: string[]}} Readouts
 * @typedef {Readouts & {state: string, manual: boolean, composition: string, run_number: number,
 *   run_count: number, step: string, time_left: number, target_pressure: number, prompt: string}} Live
 * @typedef {Readouts & {time: number, interval: number, age: number}} Monitor
 * @typedef {{live: Live | null, monitor: Monitor | null, revision: string, age?: number, alpha_text?: string,
 *   gas_warning: string}} LiveAnswer
 */

const STALE_AFTER_S = 5;
const ALWAYS_SHOWN = ["pressure", "heater_power", "heater_temperature", "bath_temperature"];

let lastHeard = new Date();
/** How the latest campaign ended, in a few words. */
let ending = "";

/** @param {string} words */
export function noteEnding(words) {
  ending = words;
}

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
 * @param {Record<string, number>} readings
 * @param {string[][]} first the tiles that go before them, as label and value
 */
function showReadouts(readings, first) {
  const flows = Object.keys(readings).filter((name) => name.startsWith("flow_"));
  const tiles = [...ALWAYS_SHOWN, ...flows].map((name) => {
    const { label, unit, scale, decimals } = channelDisplay(name);
    return [`${label} (${unit})`, name in readings ? (readings[name] * scale).toFixed(decimals) : "–"];
  });
  byId("readouts").replaceChildren(...[...first, ...tiles].map(([label, value]) => element("div", element("dt", label), element("dd", value))));
}

/**
 * @param {Live} live
 * @param {string} alpha
 */
function showCampaignStep(live, alpha) {
  showText("step", `${live.step}: ${live.state} · about ${duration(live.time_left)} left`);
  byId("accept").hidden = !live.manual;
  byId("pause").hidden = live.state === "paused";
  byId("continue").hidden = live.state !== "paused";
  const target = live.target_pressure > 0 ? live.target_pressure.toFixed(4) : "–";
  showReadouts(live.readings, [["Running α ± fit scatter", alpha || "–"], ["Target (Pa)", target]]);
}

/** @param {Monitor} monitor */
function showMonitor(monitor) {
  showText("step", `${duration(monitor.time)} recorded. Ctrl-C in its terminal ends the recording.`);
  showReadouts(monitor.readings, []);
}

/** @param {LiveAnswer} answer */
export function showLive({ live, monitor, age = monitor?.age ?? 0, alpha_text = "", gas_warning }) {
  const readouts = live ?? monitor;
  showText("gas", gas_warning);
  byId("idle").hidden = readouts !== null;
  byId("live-body").hidden = readouts === null;
  byId("steering").hidden = live === null;
  document.body.classList.toggle("recording", readouts !== null);
  const state = live?.state ?? (monitor ? "recording" : ending);
  document.title = `${readouts?.alarms.length ? "⚠ " : ""}${state ? `${state} – ` : ""}knudsen`;
  const stale = age > STALE_AFTER_S + (monitor?.interval ?? 0);
  markStale(stale ? `The run has given no readings for ${age.toFixed(0)} s. These values are old.` : "");
  if (gas_warning) document.title = "⚠ gas may be flowing – knudsen";
  if (!readouts) return showText("live-title", `No run is live${ending ? `: ${ending}` : ""}`);

  const subject = live ? `${live.composition} · run ${live.run_number} of ${live.run_count}` : `Monitoring, as run ${readouts.run}`;
  showText("live-title", `${readouts.simulated ? "SIMULATED · " : ""}${subject}`);
  showText("rig-message", ""); // "All gas is off" no longer holds
  showText("prompt", live?.prompt ?? "");
  showText("alarms", readouts.alarms.join(" · "));
  if (live) showCampaignStep(live, alpha_text);
  if (monitor) showMonitor(monitor);
}

/** @returns {Promise<LiveAnswer | null>} null if the server is lost */
export async function refreshLive() {
  try {
    const answer = /** @type {LiveAnswer} */ (await request("/api/live", { patience: 3000 }));
    lastHeard = new Date();
    showLive(answer);
    return answer;
  } catch (error) {
    const cause = error instanceof Refusal ? `Refused (${error.message})` : "Connection lost";
    markStale(`${cause} since ${lastHeard.toLocaleTimeString()}. These values are old; a run goes on without this page.`);
    return null;
  }
}

/** @param {string} command */
async function steer(command) {
  showLive(/** @type {LiveAnswer} */ (await request(`/api/${command}`, { body: {}, patience: 10000 })));
}

export function connectSteering() {
  byId("abort").onclick = () => ask("abort", () => steer("abort"));
  for (const command of ["pause", "continue", "accept"]) {
    byId(command).onclick = () =>
      attempt(async () => {
        await steer(command);
        // The pressed button has given way to its opposite, which takes the keyboard's place.
        if (byId(command).hidden) byId(command === "pause" ? "continue" : "pause").focus();
      });
  }
}
