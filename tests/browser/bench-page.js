// Benchmark: how fast a 24-hour run opens, and whether the page's memory grows while it redraws.
// Usage: node tests/browser/bench-page.js
import assert from "node:assert/strict";
import { Lab, launchBrowser } from "./lab.js";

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

const lab = new Lab();
const browser = await launchBrowser();
try {
  lab.write("day.csv", loggerFile());
  lab.json("import", "day.csv", "--gas", "He", "--t-hot", "340", "--simulated");
  const { url } = await lab.serve();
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
} finally {
  await browser.close();
  await lab.close();
}
