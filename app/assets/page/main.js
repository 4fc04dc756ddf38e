// Keeps the page fresh. The readouts have a loop of their own, so a busy store never holds them up.
import { endingOf, latestCampaign, refreshCampaign, refreshFindings, wantedFindings } from "./campaign.js";
import { attempt, byId, Refusal, request, showText } from "./common.js";
import { connectSteering, noteEnding, refreshLive } from "./live.js";
import { connectNotebook } from "./notebook.js";
import { connectRig } from "./rig.js";
import { connectRuns, refreshList, refreshRun } from "./runs.js";

const LOOK_EVERY_MS = 50;
/** After a crash, a request may find the store before another has tidied it, and the tidying may have to wait. */
const REREAD_EVERY_MS = 5000;

/** The live run, or the one that was live last. */
let followed = 0;
let recording = false;
/** Changes whenever the store does, whoever changed it, and now and then besides. */
let revision = "";
let latestState = "";
/** Why the store could not be read, by the loop that found it. @type {Map<object, string>} */
const refusals = new Map();

/** The run named in the address, else the one being followed. */
function wantedRun() {
  return Number(/^#run=(\d+)$/.exec(location.hash)?.[1] ?? followed);
}

/** @param {number} ms */
function sleep(ms) {
  return new Promise((wake) => setTimeout(wake, ms));
}

/**
 * Takes a turn whenever the key has changed, which at first is "", and again after one that failed.
 * @param {number} pause in ms, after each turn
 * @param {() => unknown} key
 * @param {() => Promise<unknown>} turn
 */
async function keepFresh(pause, key, turn) {
  for (let done = /** @type {unknown} */ (""); ; await sleep(LOOK_EVERY_MS)) {
    const wanted = key();
    if (wanted === done) continue;
    try {
      await turn();
      done = wanted;
      refusals.delete(turn);
    } catch (error) {
      // The readouts' loop is the one that reports a lost server.
      if (error instanceof Refusal) refusals.set(turn, error.message);
    }
    showText("store", [...refusals.values()][0] ?? "");
    await sleep(pause);
  }
}

async function followLive() {
  const answer = await refreshLive();
  if (!answer) return;
  revision = `${answer.revision} ${Math.floor(performance.now() / REREAD_EVERY_MS)}`;
  recording = Boolean(answer.live ?? answer.monitor);
  followed = (answer.live ?? answer.monitor)?.run || followed;
}

async function followLatestCampaign() {
  const campaign = await latestCampaign();
  noteEnding(campaign ? endingOf(campaign) : "");
  const state = `${campaign?.last_run} ${campaign?.status}`;
  if (campaign && state !== latestState && !recording) followed = campaign.last_run;
  latestState = state;
}

async function connectBench() {
  const bench = /** @type {import("./rig.js").Bench} */ (await request("/api/bench"));
  connectRig(bench);
  connectNotebook(bench.amendable);
}

connectSteering();
connectRuns();

window.onhashchange = () =>
  attempt(async () => {
    // The campaign stands above the run, so it must have its height before the page scrolls.
    await Promise.all([refreshRun(wantedRun()), refreshCampaign(wantedRun())]);
    if (location.hash.startsWith("#run=")) byId("run-title").focus();
  });

await followLive();
const view = () => (wantedRun() ? `${wantedRun()} ${revision}` : "");
keepFresh(400, () => performance.now(), followLive);
keepFresh(1000, () => revision, followLatestCampaign);
keepFresh(1000, view, () => refreshRun(wantedRun()));
keepFresh(1000, view, () => refreshCampaign(wantedRun()));
keepFresh(1000, wantedFindings, refreshFindings);
keepFresh(2000, () => revision, refreshList);
// A server that has been started again may have other plans.
keepFresh(1000, () => byId("connection").hidden, connectBench);
