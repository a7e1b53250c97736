// The live page in Chromium. With TURNWISE_SCREENSHOTS set to a folder, it leaves a picture of each state there.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join, resolve } from 'node:path';
import { after, before, test } from 'node:test';
import { chromium } from 'playwright-core';
import { Lathe } from '../../hil-sim/lathe.ts';
import { pace } from '../../hil-sim/pacing.ts';
import { serveModbusTcp } from '../../hil-sim/servers/modbus-tcp.ts';
import { startHttpServer } from '../../src/telemetry/http/index.ts';
import { listen } from '../../src/telemetry/listen.ts';
import { scratchFile, scratchFolder, startTurnwise, turnwise, until } from '../support/cli.ts';
import { scenarioWith, shipped } from '../support/rig.ts';
import { SILENT, shownLathe } from '../telemetry/http/rig.ts';

const MACHINE = 'config/machines/lathe-7k5.yaml';
const JOB = 'config/jobs/uneven-forging.yaml';
const SCREENS = {
  desktop: [1280, 720],
  wall: [1920, 1080],
  tablet: [1024, 768],
  upright: [768, 1024],
  phone: [390, 844],
};
const FLAGS = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];

let browser;
before(async () => {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
  assert.ok(executablePath, 'Install the package chromium');
  browser = await chromium.launch({ executablePath, args: FLAGS });
});
after(() => browser?.close());

/**
 * The test fails if the page throws, or asks anything of another server. `address` may be a function that starts the
 * server, which is called once the browser is ready.
 */
async function opened(t, address, options) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, ...options });
  const url = typeof address === 'function' ? await address() : address;
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  page.on('request', (request) => new URL(request.url()).host === new URL(url).host || faults.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  const text = (id) => page.locator(`#${id}`).innerText();
  return {
    page,
    text,
    shows: (id, pattern) => page.locator(`#${id}`, { hasText: pattern }).waitFor(),
    async shoot(name) {
      const folder = process.env.TURNWISE_SCREENSHOTS;
      if (folder) await page.screenshot({ path: join(folder, `${name}.png`), animations: 'disabled' });
    },
  };
}

const opacityOf = (page, id) => page.locator(`#${id}`).evaluate((shown) => Number(getComputedStyle(shown).opacity));

/** How many of a chart's pixels have a colour, which its axes and grid do not. */
const colouredPixels = (page, id) =>
  page.locator(`#${id} canvas`).evaluate((canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((red, index) => index % 4 === 0 && Math.max(data[index + 1], data[index + 2]) > red + 80).length;
  });

test('the page shows the cut, fits every screen, and looks stale when the data is', async (t) => {
  let [nowMs, linkUp] = [0, true];
  const now = () => nowMs;
  const bench = { link: (sample) => (linkUp ? sample : undefined) };
  const { url, server, step, runFor } = await shownLathe(t, { ...shipped('uneven-forging'), parts: 9 }, { now, bench });
  const { page, text, shows, shoot } = await opened(t, url);
  await shows('stale', /starting/);
  const moveOn = (seconds) => {
    runFor(seconds);
    nowMs += 250;
    return step().report;
  };
  let beat = setInterval(() => moveOn(0), 250);
  t.after(() => clearInterval(beat));

  runFor(135);
  await shows('parts', /\d/);
  const point = () => page.locator('#region circle.now').getAttribute('cy');
  const before = await point();
  clearInterval(beat);
  let report;
  for (let count = 0; count < 3; count++) {
    report = moveOn(3);
    await shows('feed', String(Math.round(report.feedOverridePercent)));
  }
  await shows('load', report.loadPercent.toFixed(0));
  await shows('speed', report.speedOverridePercent.toFixed(0));
  beat = setInterval(() => moveOn(0), 250);
  assert.notEqual(await point(), before);
  await shows('sentence', /^The cut is limited by the edge's planned life and /);
  assert.equal(await text('load-limit'), 'limit 90%');
  assert.equal(await page.locator('#parts tr').count(), 1);
  assert.match(
    `${await text('time-saved')} ${await text('money-saved')} ${await text('parts-left')}`,
    /^\d:\d\d [\d.]+ \d\.\d$/,
  );
  for (const id of ['load-chart', 'override-chart', 'wear-chart'])
    assert.ok((await colouredPixels(page, id)) > 300, id);
  assert.equal(await page.getByRole('button').count(), 0);

  for (const [name, [width, height]] of Object.entries(SCREENS)) {
    await page.setViewportSize({ width, height });
    await page.waitForFunction(() =>
      [...document.querySelectorAll('.uplot')].every((plot) => plot.clientWidth === plot.parentElement.clientWidth),
    );
    const fit = await page.evaluate(() => ({
      spilling: [...document.querySelectorAll('html, section')].filter((box) => box.scrollWidth > box.clientWidth)
        .length,
      height: document.documentElement.scrollHeight,
      digitsPx: Number.parseFloat(getComputedStyle(document.querySelector('#load')).fontSize),
    }));
    await shoot(name);
    assert.equal(fit.spilling, 0, name);
    assert.ok(name === 'phone' || fit.height <= height, `${name} scrolls`);
    assert.ok(fit.digitsPx > 0.05 * height, name);
  }

  await page.setViewportSize({ width: 1280, height: 720 });
  assert.equal(await opacityOf(page, 'load-tile'), 1);
  linkUp = false;
  runFor(2);
  await shows('stale', /No usable data from the machine/);
  await shows('alarms', /Check the cable/);
  assert.ok((await opacityOf(page, 'load-tile')) < 0.5);
  assert.equal(await opacityOf(page, 'alarms'), 1);
  await shoot('link-down');

  linkUp = true;
  runFor(3);
  await page.locator('#stale').waitFor({ state: 'hidden' });
  await server.close();
  await shows('stale', /No word from Turnwise for 0:0\d/);
  assert.ok((await opacityOf(page, 'load-tile')) < 0.5);
  await shoot('stale');
  const again = await startHttpServer({ address: new URL(url).host, log: SILENT, env: {} });
  t.after(() => again.close());
  await shows('stale', /starting/);
});

test('behind a password, in monitor mode, names stay text and no saving is claimed', async (t) => {
  const name = '<img src=x onerror="document.title=1">&amp;';
  const scenario = scenarioWith({
    machine: { id: name },
    job: { id: name },
    operation: { id: name, programmed: { speedMPerMin: 90, feedMmPerRev: 0.24 } },
  });
  const password = 'swarf-and-coolant';
  const { url, bench, runFor } = await shownLathe(t, scenario, {
    env: { TURNWISE_HTTP_PASSWORD: password },
    bench: { mode: 'monitor' },
    enabled: ['resetEdge'],
  });
  // The program's speed is then not the job's, which raises a warning with the operation's name in it.
  scenario.job.operations[0].programmed.speedMPerMin = 120;
  runFor(10);
  const beat = setInterval(() => bench.lathe.timeMs < 30_000 && runFor(0.02), 100);
  t.after(() => clearInterval(beat));
  const { page, text, shows, shoot } = await opened(t, url.replace('//', `//kiosk:${password}@`));
  await shows('sentence', /^Watching only: the cut would be limited/);
  await shoot('monitor');
  assert.deepEqual([await text('machine'), await text('place')], [name, `${name} · ${name}`]);
  assert.ok((await text('alarms')).includes(name));
  assert.equal(await page.locator('img').count(), 0);
  assert.doesNotMatch(await text('saved-tile'), /\d/);
  await page.getByRole('button', { name: 'New edge' }).click();
  await page.getByRole('button', { name: 'Yes, it is new' }).click();
  await shows('answer', 'Tool 1 has a new edge.');
});

test("an operator acknowledges a real daemon's alarm and confirms a new edge, and another site cannot", async (t) => {
  // Held in its cut, where the simulated operator does not change the edge.
  const lathe = new Lathe(scenarioWith());
  lathe.advance(8000);
  lathe.switches.feedHold = true;
  const plc = await serveModbusTcp(pace(lathe, 20), { host: '127.0.0.1', port: 0 });
  const machine = readFileSync(MACHINE, 'utf8').replace('port: 5020', `port: ${plc.port}, timeoutMs: 5000`);
  const state = scratchFolder(t);
  const { child, output, ended } = startTurnwise(
    ...['run', '--machine', scratchFile(t, 'lathe.yaml', machine), '--job', JOB],
    ...['--mode', 'control', '--state', state, '--mqtt', 'off', '--http', '127.0.0.1:0'],
    ...['--commands', 'acknowledgeAlarm,resetEdge'],
  );
  t.after(async () => {
    child.kill('SIGKILL');
    await ended;
    await plc.close();
  });
  const [, url] = await until(() => /"httpUrl":"([^"]+)"/.exec(output.stdout));
  assert.equal((await turnwise('tools', 'measure', '1', '0.33', '--state', state)).status, 0);
  const { page, shows, shoot } = await opened(t, url, { viewport: { width: 1024, height: 768 }, hasTouch: true });
  await shows('alarms', /Worn edge.*Fit a new one/);
  await shoot('alarm');

  const otherSite = createServer((_, response) => response.end('Another site'));
  t.after(() => otherSite.close());
  const other = await browser.newPage();
  await other.goto(`http://127.0.0.1:${await listen(otherSite, '127.0.0.1', 0)}`);
  const sent = await other.evaluate((target) => {
    const body = JSON.stringify({ transaction: 1, expiresAtMs: Date.now() + 60_000, toolNumber: 1 });
    const ways = [{ mode: 'no-cors' }, { headers: { 'content-type': 'application/json' } }];
    return Promise.all(
      ways.map((way) =>
        fetch(target, { method: 'POST', body, ...way }).then(
          () => 'read',
          () => 'refused',
        ),
      ),
    );
  }, `${url}/request/resetEdge`);
  await other.close();
  assert.deepEqual(sent, ['refused', 'refused']);

  await page.locator('#alarms li', { hasText: 'Worn edge' }).getByRole('button').tap();
  await shows('alarms', /Worn edge.*Acknowledged/);
  await page.getByRole('button', { name: 'New edge' }).tap();
  await shoot('new-edge');
  await page.getByRole('button', { name: 'Cancel' }).tap();
  assert.doesNotMatch(output.stdout, /edgeChange/);
  await page.getByRole('button', { name: 'New edge' }).tap();
  await page.getByRole('button', { name: 'Yes, it is new' }).tap();
  await shows('wear', /Tool 1: 0\.02/);
  await page.locator('#alarms li', { hasText: 'Worn edge' }).waitFor({ state: 'detached' });
  await until(() => output.stdout.includes('edgeChange'));
});

/** A scenario of one part, by default one that is soon made. */
function shortScenario(t, id, lengthMm = 10) {
  const job = readFileSync(JOB, 'utf8').replace('lengthMm: 160', `lengthMm: ${lengthMm}`).replace('uneven-forging', id);
  const scenario = { id, machine: resolve(MACHINE), job: scratchFile(t, 'job.yaml', job) };
  return scratchFile(t, 'scenario.json', JSON.stringify(scenario));
}

async function demo(t, ...flags) {
  let run;
  // A short scenario could be over before a busy computer has opened a tab.
  const tab = await opened(t, async () => {
    run = startTurnwise('demo', ...flags, '--mqtt', 'off', '--http', '127.0.0.1:0');
    t.after(() => run.child.kill('SIGKILL'));
    return (await until(() => /Live page: (\S+)\n/.exec(run.output.stdout)))[1];
  });
  return { ...run, ...tab };
}

test('the demo keeps one address across its scenarios', async (t) => {
  const { shows, child, output, ended } = await demo(
    t,
    shortScenario(t, 'first'),
    shortScenario(t, 'second', 160),
    '--pace',
    '4',
  );
  await shows('place', /first/);
  // The lathe waits for the daemon, so on a busy computer the first part takes far longer than its pace.
  await until(() => output.stdout.includes('\nsecond\n'), 'the second scenario', 180_000);
  await shows('place', /second/);
  child.kill('SIGINT');
  assert.equal((await ended).status, 0);
});

test('demo --keep goes on after the part that its scenario ends with', async (t) => {
  const { page, child, ended } = await demo(t, shortScenario(t, 'only'), '--keep', '--pace', '50');
  await page.locator('#parts tr').nth(1).waitFor();
  child.kill('SIGINT');
  assert.equal((await ended).status, 0);
});
