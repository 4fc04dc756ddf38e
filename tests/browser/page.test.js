// The bench page in Chromium, against the simulator. With SCREENSHOTS set to a folder, it keeps pictures.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import http from "node:http";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { Lab, launchBrowser, until } from "./lab.js";

const browser = await launchBrowser();
after(() => browser.close());

const HELIUM = [fileURLToPath(new URL("../../examples/he100.csv", import.meta.url)), "--gas", "He", "--t-hot", "340", "--t-cold", "293.1"];
const MARKUP = "<img src=x onerror=\"document.title='owned'\"> `id`";

function freshLab(t) {
  const lab = new Lab();
  t.after(() => lab.close());
  return lab;
}

/** Fails the test if the page throws, or asks for anything that is not on the server. */
async function open(t, url, viewport = { width: 1200, height: 900 }) {
  const page = await browser.newPage({ viewport });
  const faults = [];
  page.setDefaultTimeout(60000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (asked) => [new URL(url).origin, "null"].includes(new URL(asked.url()).origin) || faults.push(asked.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  return page;
}

const shows = (page, id, text) => page.locator(id).filter({ hasText: text }).waitFor();
const picture = (page, name) => process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, name) });

function guardOf(run) {
  const children = readFileSync(`/proc/${run.pid}/task/${run.pid}/children`, "utf8").trim().split(" ").map(Number);
  return children.find((pid) => readFileSync(`/proc/${pid}/comm`, "utf8") === "knudsen-guard\n");
}

function status(server, path, { method = "GET", headers = {}, body } = {}) {
  return new Promise((done, fail) => {
    const asked = http.request({ host: "127.0.0.1", port: server.port, path, method, headers }, (answer) => done(answer.resume().statusCode));
    asked.on("error", fail).end(body);
  });
}

test("a live run is shown and steered, and outlives the server", async (t) => {
  const lab = freshLab(t);
  await lab.simulate("--speed", "100");
  lab.write("plan.toml", 'surface = "simulated foil"\ncompositions = ["He=0.5,Ar=0.5"]\nrepeats = 20\npressures = [0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0, 1.2]\n');
  const first = await lab.serve();
  const page = await open(t, first.url);
  await shows(page, "#live-title", "No run is live");

  const run = lab.start("run", "plan.toml", "--rig", "rig.toml");
  await shows(page, "#live-title", "SIMULATED");
  await page.locator("#point-6").waitFor();
  await picture(page, "live.png");
  await page.locator("#pause").press("Enter");
  await shows(page, "#step", "paused");
  // The mixing theory gives 0.432 for the simulator's 0.3 and 0.85.
  await shows(page, "#readouts", /0\.4[23]\d+ ±/);
  assert.ok(await page.locator("#strip-pressure canvas").first().isVisible());
  await page.keyboard.press("Enter");
  await shows(page, "#step", /settling|averaging/);

  first.kill("SIGKILL");
  await shows(page, "#connection", "Connection lost");
  await picture(page, "lost.png");
  assert.equal(run.exitCode, null);
  lab.start("serve", "--port", `${first.port}`);
  await page.locator("#connection").waitFor({ state: "hidden" });

  // As on a machine that sleeps. A guard that stayed awake would end the run.
  const signalBoth = (name) => [guardOf(run), run.pid].forEach((pid) => process.kill(pid, name));
  signalBoth("SIGSTOP");
  await shows(page, "#connection", "no readings").finally(() => signalBoth("SIGCONT"));

  await page.click("#abort");
  await page.getByRole("button", { name: "Abort now" }).click();
  await run.ended;
  assert.equal(lab.json("runs").runs.at(-1).status, "aborted");
});

test("gas that is not confirmed off gives a red bar, until the rig is made safe", async (t) => {
  const lab = freshLab(t);
  const simulator = await lab.simulate("--speed", "100");
  lab.write("plan.toml", 'compositions = ["He"]\nrepeats = 20\npressures = [0.3, 0.6, 1.2]\n');
  const run = lab.start("run", "plan.toml", "--rig", "rig.toml");
  const page = await open(t, (await lab.serve()).url);
  await shows(page, "#live-title", "SIMULATED");
  assert.ok(await page.locator("#gas").isHidden());

  simulator.stdin.write("fault unplug,on=mixer,for=100h\n");
  await until(() => simulator.output === "ok\n", "the unplug");
  run.kill();
  await run.ended;
  await page.reload();
  await shows(page, "#gas", "GAS MAY STILL BE FLOWING");
  await shows(page, "#live-title", "No run is live");
  await picture(page, "gas.png");

  simulator.stdin.write("repair\n");
  await until(() => simulator.output === "ok\nok\n", "the repair");
  lab.json("safe");
  await page.locator("#gas").waitFor({ state: "hidden" });
});

test("a manual ramp prompts, and takes a point when told to", async (t) => {
  const lab = freshLab(t);
  await lab.simulate("--speed", "100", "--control", "manual");
  lab.write("plan.toml", 'compositions = ["He"]\npressures = [0.3, 0.6, 1.2]\n');
  lab.start("run", "plan.toml", "--rig", "rig.toml");
  const page = await open(t, (await lab.serve()).url);
  await until(async () => {
    if (await page.locator("#prompt").isVisible()) await page.click("#accept");
    return page.locator("#point-1").isVisible();
  }, "an accepted point");
  assert.ok(lab.json("show", "1").points.length >= 1);
});

test("a stored run is pruned, refitted and downloaded, on a phone too", async (t) => {
  const lab = freshLab(t);
  lab.json("import", ...HELIUM, "--surface", MARKUP);
  lab.json("note", "1", MARKUP);
  const page = await open(t, (await lab.serve()).url, { width: 380, height: 760 });
  await page.getByRole("link", { name: "Run 1" }).press("Enter");
  await shows(page, "#run-alpha", "0.28404 ± 0.00053");
  await shows(page, "#events", MARKUP);
  assert.equal(await page.locator("main img").count(), 0);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth));
  await picture(page, "phone.png");

  const chart = await page.locator("#flux-chart").boundingBox();
  await page.locator("#flux-chart").click({ position: { x: chart.width - 25, y: 20 } });
  await page.fill("#reason", MARKUP);
  await page.keyboard.press("Enter");
  await shows(page, "#points", MARKUP);
  const [excluded] = lab.json("show", "1").points.filter((point) => point.excluded);
  assert.ok(excluded.p > 1.2);

  await page.selectOption("#model", "free-molecular");
  await page.selectOption("#weights", "relative");
  await page.getByRole("button", { name: "Refit" }).click();
  await shows(page, "#fits", "free-molecular");
  const [fit] = lab.json("show", "1").fits;
  assert.deepEqual([fit.model, fit.options.weights, fit.points], ["free-molecular", "relative", 29]);

  await page.locator(`#point-${excluded.point}`).press("Enter");
  await page.getByRole("button", { name: `Exclude point ${excluded.point}` }).waitFor();
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name: "points" }).click()]);
  assert.match(readFileSync(await download.path(), "utf8"), /0\.0135,/);
});

test("the report opens offline, with its figures, and users' text stays text", async (t) => {
  const lab = freshLab(t);
  lab.json("import", ...HELIUM, "--surface", MARKUP);
  const { report, figures } = lab.json("report", "--out", "report");
  const page = await open(t, `file://${join(lab.folder, report)}`);
  await shows(page, "h2", MARKUP);
  const widths = await page.locator("img").evaluateAll((images) => images.map((image) => image.naturalWidth));
  assert.equal(widths.filter((width) => width > 0).length, figures.length);
  assert.equal(widths.length, figures.length);
});

test("other names, other sites and large bodies are refused", async (t) => {
  const lab = freshLab(t);
  lab.json("import", ...HELIUM);
  const server = await lab.serve();
  const refit = (options) => status(server, "/api/runs/1/fit", { method: "POST", ...options });
  assert.equal(await status(server, "/no/such/route", { headers: { Host: `other.example:${server.port}` } }), 403);
  assert.equal(await refit({ headers: { Origin: "http://other.example" } }), 403);
  assert.equal(await refit({ headers: { Origin: "null" } }), 403);
  assert.equal(await refit({ headers: { "Content-Length": "1000000" } }), 413);
  assert.equal(await refit({ headers: { "Transfer-Encoding": "chunked" } }), 411);
  assert.equal(await refit({ body: "{" }), 400);
  assert.equal(await refit({ body: '{"area": 3.2e-4}' }), 400);
  assert.equal(await status(server, "/api/runs/1/fit"), 404);
  assert.equal(lab.json("show", "1").fits.length, 0);
  assert.equal(await refit({ headers: { Origin: `http://127.0.0.1:${server.port}` } }), 200);
});

test("beyond the default address a token is needed", async (t) => {
  const lab = freshLab(t);
  const server = await lab.serve("--host", "127.0.0.2");
  assert.equal((await fetch(new URL("/api/runs", server.url))).status, 401);
  assert.equal((await fetch(new URL("/api/runs?token=wrong", server.url))).status, 401);
  await shows(await open(t, server.url), "#live-title", "No run is live");
});
