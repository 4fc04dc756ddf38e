// Keeps the page fresh. The readouts have a loop of their own, so a busy store never holds them up.
import { attempt, byId } from "./common.js";
import { connectSteering, refreshLive } from "./live.js";
import { connectNotebook, isSettled, refreshList, refreshRun } from "./runs.js";

/** The live run, or the one that was live last. */
let followed = 0;

/** The run named in the address, else the one being followed. */
function wantedRun() {
  return Number(/^#run=(\d+)$/.exec(location.hash)?.[1] ?? followed);
}

/**
 * @param {number} pause in ms, from the end of one turn to the start of the next
 * @param {() => Promise<unknown>} turn
 */
function repeat(pause, turn) {
  // A failed turn is tried again; the readouts' loop is the one that reports a lost server.
  turn().catch(() => {}).then(() => setTimeout(repeat, pause, pause, turn));
}

connectSteering();
connectNotebook();

window.onhashchange = () =>
  attempt(async () => {
    await refreshRun(wantedRun());
    if (location.hash.startsWith("#run=")) byId("run-title").focus();
  });

repeat(500, async () => (followed = (await refreshLive()) || followed));
repeat(1500, async () => isSettled(wantedRun()) || refreshRun(wantedRun()));
repeat(4000, refreshList);
