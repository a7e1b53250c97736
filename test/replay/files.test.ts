import assert from 'node:assert/strict';
import { test } from 'node:test';
import { InputError } from '../../src/config/input-error.ts';
import { linesOf } from '../../src/config/text-lines.ts';
import { scratchFile, turnwise } from '../support/cli.ts';
import { adapterLog, csvOf, iso, overloadsS, replayed, rowsOf, START_MS } from './logs.ts';

const ROWS = rowsOf({ periodS: 0.25, forS: 30, overload: [15, 19] });
const CLEAN = csvOf(ROWS);
const essence = ({ samples, alarms, cuts }) => ({ samples, alarms, cuts });
const withTimes = (spell, header = 'time') =>
  CLEAN.replace('time', header).replace(/^2024\S+?Z/gm, (time) => spell(time, Date.parse(time)));
const refused = (run, message) =>
  assert.throws(run, (error) => error instanceof InputError && message.test(error.message));

test('the clean log has its rows, its cut and its alarm', (t) => {
  const { samples, cuts, alarms } = replayed(t, CLEAN);
  assert.equal(samples, 120);
  assert.deepEqual(
    cuts.map(({ time, timeS, rpm, feedMmPerRev, peakLoadPercent }) => [
      time,
      timeS,
      rpm,
      feedMmPerRev,
      peakLoadPercent,
    ]),
    [[iso(5), 25, 1200, 0.2, 130]],
  );
  assert.deepEqual(
    alarms.map(({ time, kind }) => [time, kind]),
    [[iso(15.5), 'overload']],
  );
});

const SAME = {
  'UTF-16 with CRLF': Buffer.from(`\ufeff${CLEAN.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'Windows-1251 with a title': Buffer.concat([
    Buffer.from([0xd1, 0xf2, 0xe0, 0xed, 0xee, 0xea, 10, 10]),
    Buffer.from(CLEAN),
  ]),
  'semicolons and decimal commas': CLEAN.replaceAll(',', ';').replaceAll('.', ','),
  'quotes and tabs': CLEAN.replace(/[^,\n]+/g, '"$&"').replaceAll(',', '\t'),
  'CR alone, and zeros at the end': `${CLEAN.replaceAll('\n', '\r')}\0\0\0`,
  'zeros from a power cut in the middle': CLEAN.replace(/\n(?=\S+:10\.000Z)/, `\n${'\0'.repeat(4096)}`),
  "a terminal's colours, in a code fence": `\`\`\`\n${CLEAN.replace(/^.+/gm, '\x1b[32m$&\x1b[0m')}\`\`\`\n`,
  'a note in GBK': Buffer.from(
    CLEAN.replace('feed', 'feed,note').replace(/\d$/gm, '$&,\xb4\xd6\xbc\xd3\xb9\xa4'),
    'latin1',
  ),
  'Russian names with units': CLEAN.replaceAll(',', ';').replace(
    /.*/,
    'Время;Нагрузка, %;Обороты, об/мин;Подача, мм/мин',
  ),
  'names with units': CLEAN.replace(/.*/, 'Timestamp,Spindle Load (%),Spindle speed [rpm],Feed rate (mm/min)'),
  'inches a minute': csvOf(ROWS)
    .replace('feed', 'feed_ipm')
    .replace(/[\d.]+$/gm, (feed) => feed / 25.4),
  'feed a revolution, in reverse': csvOf(
    ROWS.map((row) => ({ ...row, rpm: -row.rpm, feed: row.feed / (row.rpm || 1) })),
  ).replace('feed', 'feedMmPerRev'),
  'a row of units': CLEAN.replace('\n', '\n-,%,1/min,in/min\n').replace(/[\d.]+$/gm, (feed) => feed / 25.4),
  'a flag in words': CLEAN.replace('feed', 'feed,cycleRunning').replace(/\d$/gm, '$&,TRUE'),
  'a note over two lines': CLEAN.replace('feed', 'feed,note').replace(/240\.0\n/, '240.0,"new\nedge"\n'),
  'milliseconds since 1970': withTimes((_, ms) => ms),
  'seconds since 1970': withTimes((_, ms) => ms / 1000),
  "a spreadsheet's days": withTimes((_, ms) => ms / 86_400_000 + 25_569),
  'day first': withTimes((time) => `15.03.2024 ${time.slice(11, -1)}`),
  'month first, with AM': withTimes((time) => `3/15/24 ${time.slice(12, -1)} AM`),
  'a month by name': withTimes((time) => `15-Mar-2024 ${time.slice(11, -1)}`),
  'another zone': withTimes((time) => `2024-03-15 10${time.slice(13, -1)}+02:00`),
  'date and time apart': withTimes((time) => `2024/03/15,${time.slice(11, -1)}`, 'Date,Time'),
};

for (const [name, content] of Object.entries(SAME))
  test(`${name} reads as the clean log`, (t) =>
    assert.deepEqual(essence(replayed(t, content)), essence(replayed(t, CLEAN))));

test('a recording may have been through a tool that sorts and spaces its JSON', (t) => {
  const header = {
    machine: {},
    mode: 'monitor',
    outputs: [],
    overrideStepPercent: { feed: 0, speed: 0 },
    signals: ['loadPercent', 'rpm'],
    startedAt: '2024-03-15 09:00:00+0100',
    startedAtMs: 0,
    turnwiseRecording: 1,
    watchdog: true,
  };
  const recording = (more) => `${JSON.stringify({ ...header, ...more }, null, 1).replaceAll('\n', '')}\n[20, 3, 900]\n`;
  const { format, samples, from } = replayed(t, recording());
  assert.deepEqual([format, samples, from], ['recording', 1, iso(0.02)]);
  const headless = replayed(t, `[-5000, 3, 900]\n${recording()}`);
  assert.deepEqual([headless.samples, headless.from], [1, iso(0.02)], 'a row above the header has no known time');
  refused(() => replayed(t, recording({ mode: 'auto' })), /header is damaged \(mode must be monitor or control/);
  const deep = '['.repeat(20_000) + ']'.repeat(20_000);
  refused(() => replayed(t, recording().replace('{}', `{"id":${deep}}`)), /header is damaged/);
  assert.equal(replayed(t, recording().replace('900', deep)).samples, 1);
});

test('a letter or a line end may straddle two pieces of a file', (t) => {
  const lines = ['a'.repeat(65_535), 'b', 'я'.repeat(70_000), 'c'];
  for (const encoding of ['utf8', 'utf16le']) {
    const path = scratchFile(t, 'log', Buffer.from(lines.join('\r\n'), encoding));
    assert.deepEqual(
      [...linesOf(path)],
      lines.map((text, index) => ({ number: index + 1, text })),
    );
  }
});

test('seconds from the start count from 1970', (t) => {
  const [{ time }] = replayed(
    t,
    withTimes((_, ms) => (ms - START_MS) / 1000, 't_s'),
  ).alarms;
  assert.equal(time, '1970-01-01T00:00:15.500Z');
});

test('what could mean two things is refused, with the remedy', (t) => {
  const dated = withTimes((time) => `03/04/2024 ${time.slice(11, -1)}`);
  refused(() => replayed(t, dated), /day or the month first; add --signal time=COLUMN:dmy/);
  assert.match(replayed(t, dated, { signals: ['time=time:dmy'] }).from, /^2024-04-03/);
  refused(() => replayed(t, CLEAN.replace(',1200,', ',"1,200",')), /log.txt:\d+: rpm: "1,200" could mean 1.2 or 1200/);
  refused(() => replayed(t, CLEAN.replace('240.0', '240,5')), /:22: has more cells than the header/);
  refused(() => replayed(t, csvOf(ROWS.toReversed())), /runs backwards/);
});

test('what is no log is refused', (t) => {
  refused(() => replayed(t, ''), /is empty/);
  refused(() => replayed(t, 'just words\n'), /is no recording/);
  refused(() => replayed(t, 'time,load,rpm\n'), /no rows under the header/);
  refused(() => replayed(t, 'load,rpm\n1,2\n'), /--signal time=COLUMN, with one of load, rpm/);
  refused(() => replayed(t, 'x'.repeat(1_100_000)), /:1: is over 1000000 characters/);
});

test('a signal is guessed only if one column could be it', (t) => {
  const twoSpindles = adapterLog(ROWS, { oneLine: true }).replace(/\|S2load\|(\d+)/g, '$&|S6load|$1|S6rpm|$1');
  refused(() => replayed(t, twoSpindles), /load could be S2load, S6load; choose with --signal load=COLUMN/);
  assert.equal(replayed(t, twoSpindles, { signals: ['load=s2load'] }).signals.rpm, 'S2rpm');
  refused(() => replayed(t, twoSpindles, { signals: ['load=S2lod'] }), /did you mean S2load\?/);
  refused(() => replayed(t, twoSpindles, { signals: ['torque=S2load'] }), /NAME is one of .*load, rpm, feed/);

  const unnamed = CLEAN.replace(/.*/, 'a,b,c,d').replace(/Z,(\d+)/g, (_, load) => `Z,${10 * load}`);
  refused(() => replayed(t, unnamed), /--signal load=COLUMN, with one of b, c, d/);
  const named = replayed(t, unnamed, { signals: ['load=b:0.1', 'rpm=c', 'feed=d:mm/min'] });
  assert.deepEqual(essence(named), essence(replayed(t, CLEAN)));
});

test('without feed or rpm an overload is still caught, and the loss is said', (t) => {
  const noFeed = replayed(t, CLEAN, { signals: ['feed='] });
  assert.deepEqual(overloadsS(noFeed), [15.5]);
  assert.match(noFeed.warnings.join('\n'), /There is no feed/);
  const noRpm = replayed(t, CLEAN, { signals: ['rpm='] });
  assert.ok(overloadsS(noRpm).some((atS) => atS > 15 && atS < 19));
  assert.match(noRpm.warnings.join('\n'), /There is no rpm/);
});

test('a signal that is too slow or too coarse for control is named', (t) => {
  const warningsFor = (periodS, load) =>
    replayed(
      t,
      csvOf(
        rowsOf({
          periodS,
          forS: 400 * periodS,
          at: (s) => ({ load: load(Math.sin((1.3 * s) / periodS), s), rpm: 900, feed: 180 }),
        }),
      ),
    ).warnings.join('\n');
  assert.doesNotMatch(
    warningsFor(0.05, (wave) => 40 + wave),
    /too (slow|coarse)/,
  );
  assert.match(
    warningsFor(1, (wave) => 40 + wave),
    /load \(load\) is too slow for control: it updates every 1 s/,
  );
  assert.match(
    warningsFor(0.1, (_, s) => 40 + Math.sin(Math.floor(2 * s + 0.01))),
    /too slow for control: it updates every 0.5 s/,
  );
  assert.match(
    warningsFor(0.05, (wave) => 40 + 5 * Math.round(wave)),
    /too coarse for control: it moves in steps of 5/,
  );
  assert.match(
    warningsFor(0.05, (wave) => 4 + Math.round(wave)),
    /too coarse for control: it moves in steps of 1/,
  );
});

test('the command prints one JSON value, and nothing on standard error', async (t) => {
  const path = scratchFile(t, 'adapter.txt', adapterLog(ROWS));
  const { status, stdout, stderr } = await turnwise(
    'replay',
    path,
    '--signal',
    'load=S2load',
    '--signal',
    'feed=Fact:mm/s',
    '--json',
  );
  assert.deepEqual([status, stderr], [0, '']);
  const { samples, alarms, warnings } = JSON.parse(stdout);
  assert.ok(samples > 5 && warnings.length > 0);
  assert.deepEqual(
    alarms.map(({ time, kind }) => [time.slice(0, 19), kind]),
    [['2024-03-15T08:00:15', 'overload']],
  );
});
