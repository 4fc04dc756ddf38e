// Benchmark: how fast a 24-hour run opens, whether the page's memory grows while it redraws, and how fast a
// busy server steers.
// Usage: node tests/browser/bench-page.js
import assert from "node:assert/strict";
import { Lab, launchBrowser, until } from "./lab.js";

const SAMPLES = 24 * 3600 * 10;
const SPIKE_AT = 123457;

/** A simulated logger file: ten steps of pressure between two baselines, and one sample that spikes. */
function loggerFile() {
  const rows = ["time (s),p (Pa),V (V),I (A),T_cold (K)"];
  for (let i = 0; i < SAMPLES; ++i) {
    const p = (Math.floor((12 * i) / SAMPLES) % 11) * 0.12;
    const current = Math.sqrt((0.011 + 0.0085 * p) / 125) * (1 + 2e-5 * Math.random());
    rows.push([i / 10, (p + 1e-4 * Math.random()).toFixed(6), (125 * current).toFixed(6), current.toFixed(8), i === SPIKE_AT ? 299 : 293].join());
  }
  return rows.join("\n");
}

async function timed(url, options) {
  const started = performance.now();
  const answer = await fetch(url, options);
  assert.equal(answer.status, 200);
  return { ...(await answer.json()), ms: Math.round(performance.now() - started) };
}

/** Aborts a live run while the server has more reports, exports and fits of the long run to make than it admits. */
async function steerUnderLoad(lab, url) {
  await lab.simulate("--speed", "100");
  lab.write("plan.toml", 'compositions = ["He"]\nrepeats = 100\npressures = [0.3, 0.6, 1.2]\n');
  lab.start("run", "plan.toml", "--rig", "rig.toml");
  await until(async () => (await timed(`${url}api/live`)).live, "the run");
  for (const path of ["report?runs=1", "api/runs/1/samples.csv", "api/runs/1/history?last=15000", "api/runs/2/findings"]) {
    for (let i = 0; i < 20; ++i) fetch(url + path).catch(() => {});
  }
  let slowest = 0;
  for (let i = 0; i < 100; ++i) slowest = Math.max(slowest, (await timed(`${url}api/live`)).ms);
  const abort = await timed(`${url}api/abort`, { method: "POST" });
  console.log(`under 80 heavy requests, /api/live takes at most ${slowest} ms, and an abort ${abort.ms} ms (target: under 1000)`);
}

const lab = new Lab();
const browser = await launchBrowser();
try {
  lab.write("day.csv", loggerFile());
  lab.json("import", "day.csv", "--gas", "He", "--t-hot", "340", "--simulated");
  const server = await lab.serve();
  const { url } = server;
  const history = await (await fetch(`${url}api/runs/1/history`)).json();
  assert.ok(history.channels.bath_temperature.value.includes(299), "the spike survives thinning");

  const page = await browser.newPage();
  const times = [];
  for (let i = 0; i < 5; ++i) {
    await page.goto("about:blank");
    const started = performance.now();
    await page.goto(`${url}#run=1`);
    await page.locator("#point-1").waitFor(); // the points are drawn last
    times.push(Math.round(performance.now() - started));
  }
  console.log(`a simulated run of ${lab.json("runs").runs[0].samples} samples opens in ${times.join(", ")} ms (target: under 1000)`);

  const session = await page.context().newCDPSession(page);
  for (const redraws of [50, 100, 150]) {
    await page.evaluate(async () => {
      const { refreshRun } = await import("/runs.js");
      for (let i = 0; i < 50; ++i) await refreshRun(1);
    });
    await session.send("HeapProfiler.collectGarbage");
    const { usedSize } = await session.send("Runtime.getHeapUsage");
    const { nodes } = await session.send("Memory.getDOMCounters");
    console.log(`after ${redraws} redraws: heap ${(usedSize / 1e6).toFixed(2)} MB, ${nodes} DOM nodes`);
  }
  await page.close();
  await steerUnderLoad(lab, url).finally(() => server.kill("SIGKILL"));
} finally {
  await browser.close();
  await lab.close();
}
