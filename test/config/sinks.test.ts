// Users' text stays text, wherever it goes.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { parse } from 'csv-parse/sync';
import { replayLog } from '../../src/cli/replay-log.ts';
import { printable } from '../../src/cli/terminal.ts';
import { loadJob } from '../../src/config/job.ts';
import { loadMachine } from '../../src/config/machine.ts';
import { planJob } from '../../src/optimizer/plan.ts';
import { html } from '../../src/report/markup.ts';
import { plansCsv } from '../../src/report/plans-csv.ts';
import { draftJob } from '../../src/teach/draft.ts';
import { topicsOf } from '../../src/telemetry/topics.ts';
import { csvOf, rowsOf } from '../replay/logs.ts';
import { scratchFile, turnwise, until } from '../support/cli.ts';
import { outsideBroker, started, subscriber } from '../telemetry/parts.ts';

const [MACHINE, JOB] = ['config/machines/lathe-7k5.yaml', 'config/jobs/stainless-shaft.yaml'];

test('HTML, SVG and XML get no sign of markup, and no character that XML forbids', () => {
  assert.equal(html`<t>${'<"Вал\'&>\0\x1b\ud800\uffff😀'}</t>`.markup, '<t>&#60;&#34;Вал&#39;&#38;&#62;    😀</t>');
});

test('a spreadsheet finds no formula, even if it splits cells at semicolons', () => {
  const plan = planJob(loadMachine(MACHINE), loadJob(JOB));
  const ids = ['=A1', ' +A1', '-A1', '@A1', '＝A1', 'a;=A1', 'a\t=A1', 'a-1; b=2'];
  const rows = parse(plansCsv(ids.map((job) => ({ ...plan, job }))), { columns: true, bom: true });
  assert.deepEqual(
    rows.map(({ job }) => job),
    ["'=A1", "' +A1", "'-A1", "'@A1", "'＝A1", "a;'=A1", "a\t'=A1", 'a-1; b=2'],
  );
});

test("a machine's id is one level of an MQTT or a Sparkplug topic", async (t) => {
  const broker = await outsideBroker(t);
  const seen = await subscriber(t, broker.url);
  await started(t, { target: broker.url, machineId: 'Ось 1/+#\0', settings: { sparkplug: { group: 'цех' } } });
  const topics = () => seen.messages.map(({ topic }) => topic).sort();
  await until(() => topics().length >= 2);
  assert.deepEqual(topics(), ['spBv1.0/цех/NBIRTH/Ось 1%2F%2B%23%00', 'turnwise/Ось 1%2F%2B%23%00/status']);
  assert.throws(() => topicsOf('turnwise', '/'.repeat(30_000)), { name: 'InputError', message: /too long/ });
});

test("a draft's id is the name that it was given", (t) => {
  const log = scratchFile(t, 'смена 1.csv', csvOf(rowsOf({ periodS: 0.25, forS: 30 })));
  const { lesson, setup } = replayLog(log, { machine: loadMachine(MACHINE), teach: true });
  for (const id of ['Вал: "1" # {a}\nmaxRpm: 1', '*a', '010', 'a\\b\x1b\x85\u2028c'])
    assert.equal(
      loadJob(scratchFile(t, 'job.yaml', draftJob(id, lesson, setup.machine, setup.link.signals).yaml)).id,
      id,
    );
});

test('a terminal is shown control characters, and JSON keeps its value', async (t) => {
  const id = 'Вал\x1b[2J\x9b\r\u202ex';
  assert.equal(JSON.parse(printable(JSON.stringify(id))), id);
  const job = readFileSync(JOB, 'utf8').replace(/^id:.*/m, `id: ${JSON.stringify(id)}`);
  const { stdout } = await turnwise('plan', '--machine', MACHINE, '--job', scratchFile(t, 'мой вал.yaml', job));
  assert.ok(stdout.includes(String.raw`Вал\u001b[2J\u009b\u000d\u202ex`), stdout);
});
