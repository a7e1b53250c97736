import assert from 'node:assert/strict';
import { test } from 'node:test';
import { firstLines } from '../../src/config/text-lines.ts';
import { findHeader, openCsv } from '../../src/drivers/replay/csv-log.ts';
import { Findings, isoTime } from '../../src/drivers/replay/log.ts';
import { openMtconnect } from '../../src/drivers/replay/mtconnect.ts';
import { readChoices } from '../../src/drivers/replay/names.ts';
import { readTime } from '../../src/drivers/replay/time-text.ts';
import { scratchFile } from '../support/cli.ts';
import { replayed } from './logs.ts';

/** The times of a log that has these in its first cells, and what reading it has warned of. */
function read(t, times, { header = 'time', unit, adapter = false } = {}) {
  const lines = adapter
    ? times.map((time) => `${time}|Sload|5`)
    : [`${header};load;rpm`, ...times.map((time) => `${time};5;900`)];
  const path = scratchFile(t, 'log.txt', lines.join('\n'));
  const [head, findings] = [firstLines(path), new Findings()];
  const choices = readChoices(unit ? [`time=time:${unit}`] : []);
  const table = adapter
    ? openMtconnect(path, head, choices, findings)
    : openCsv(path, head, findHeader(head, choices), choices, findings);
  const entries = [...table.entries(() => true, findings)];
  return { times: entries.map(({ timeMs }) => isoTime(timeMs)), warnings: findings.warnings.join('\n') };
}

test('one moment may be spelled in many ways', () => {
  const spellings = `2024-03-15T14:30:05Z|2024-03-15 14:30:05|2024/3/15 14:30:05|2024.03.15 14:30:05|15.03.2024 14:30:05
    |15. 3. 2024 14:30:05|15.3.2024 14.30.05|15/03/2024, 14:30:05|15.03.24 2:30:05 PM|2024-03-15 2:30:05 p. m.
    |20240315T143005Z|20240315143005|20240315_143005|2024-03-15_14-30-05|DT#2024-03-15-14:30:05|14:30:05 15.03.2024
    |15-Mar-24 14:30:05|March 15, 2024 at 2:30:05 PM|15th March 2024 14:30:05|15. März 2024 14:30:05
    |15 марта 2024 г., 14:30:05|15 de marzo de 2024 14:30:05|2024年3月15日 14:30:05|Fri Mar 15 14:30:05 2024
    |Fri Mar 15 15:30:05 CET 2024|Fri, 15 Mar 2024 14:30:05 GMT|Fr 15.03.2024 14:30:05|15/Mar/2024:09:30:05 -0500
    |Fri Mar 15 2024 15:30:05 GMT+0100 (Central European Standard Time)|2024-03-15 17:30:05 MSK
    |2024-03-15 17:30:05 UTC+3|2024-03-15T20:00:05+05:30|2024-03-15T09:30:05-05|45366 14:30:05
    |15 marca 2024 14:30:05|15. marts 2024 14:30:05|15 Mart 2024 14:30:05|15 Mar 2024 W11 14:30:05`;
  for (const text of spellings.split(/\s*\|/)) assert.equal(readTime(text), Date.parse('2024-03-15T14:30:05Z'), text);
  for (const text of ['14:30:05,25', '14:30:05.250', '14:30:05:250']) assert.equal(readTime(text), 52_205_250, text);
  assert.equal(readTime('12:00:01 AM'), 1000);
  assert.equal(readTime('15. marraskuuta 2024 00:00'), Date.parse('2024-11-15'));
  assert.equal(readTime('mar. 15 oct. 2024 00:00'), Date.parse('2024-10-15'));
  for (const text of [
    '2024-02-30 10:00',
    '2024-03-15 25:00',
    '10:61',
    '-00:00:01',
    '1901011123456',
    'Fri Mar 15 14:30:05 CST 2024',
    'Total',
  ])
    assert.equal(readTime(text), undefined, text);
});

test('a column shows what one time does not', (t) => {
  const cases = [
    [['23:59:59', '00:00:00', '23:59:59.9', '00:00:01'], '1970-01-02T00:00:01.000Z'],
    [['11:59:59 PM', '12:00:01 AM'], '1970-01-02T00:00:01.000Z'],
    [['01:00:00', '20:00:00'], '1970-01-01T20:00:00.000Z'],
    [['23:59:59', '24:00:00', '25:00:01'], '1970-01-02T01:00:01.000Z'],
    [['59:59,5', '00:00,5'], '1970-01-01T01:00:00.500Z'],
    [['08:30', '08:31'], '1970-01-01T00:08:31.000Z', { unit: 'mmss' }],
    [['08:30', '08:31'], '1970-01-01T08:31:00.000Z', { unit: 'hhmm' }],
    [['23:58', '23:59', '00:00'], '1970-01-02T00:00:00.000Z'],
    [['08:30', '08:30:30', '08:31'], '1970-01-01T08:31:00.000Z'],
    [['010058', '010059', '010060'], '1970-01-01T02:47:40.000Z'],
    [['0.5', '0.50005', '0.5001', '0.50015', '2.5'], '1970-01-01T00:00:02.500Z'],
    [['083059', '083100'], '1970-01-01T08:31:00.000Z'],
    [['235959', '1'], '1970-01-02T00:00:01.000Z', { unit: 'hhmmss' }],
    [['0,5', '0,50001157407'], '1970-01-01T12:00:01.000Z', { unit: 'days' }],
    [['20240315083059', '20240315083100'], '2024-03-15T08:31:00.000Z'],
    [['133549632000000000', '133549632010000000'], '2024-03-15T08:00:01.000Z'],
    [['638460864000000000', '638460864010000000'], '2024-03-15T08:00:01.000Z'],
    [['03.15.2024 08:00:00'], '2024-03-15T08:00:00.000Z'],
    [['03/03/2024 23:59:59', '03/04/2024 00:00:00'], '2024-03-04T00:00:00.000Z'],
    [['03/03/2024 23:59:59', '04/03/2024 00:00:00'], '2024-03-04T00:00:00.000Z'],
    [[...Array(1100).fill('03/03/2024 08:00:00'), '03/14/2024 08:00:00'], '2024-03-14T08:00:00.000Z'],
    [['24/03/15 08:00:00'], '2024-03-15T08:00:00.000Z', { unit: 'ymd' }],
    [['03/04/2024 08:00:00'], '2024-03-04T08:00:00.000Z', { unit: 'mdy', adapter: true }],
    [['45366;08:00:00'], '2024-03-15T08:00:00.000Z', { header: 'Date;Time' }],
    [['45366;0,333333333'], '2024-03-15T08:00:00.000Z', { header: 'Date;Time' }],
    [['2024-03-15 00:00:00;08:00:00'], '2024-03-15T08:00:00.000Z', { header: 'Date;Time' }],
    [['08:00:00,5;15.03.2024'], '2024-03-15T08:00:00.500Z', { header: 'Uhrzeit;Datum' }],
    [['0', '250'], '1970-01-01T00:00:00.250Z', { header: 'Время, мс' }],
  ];
  for (const [texts, last, options] of cases) {
    const { times, warnings } = read(t, texts, options);
    assert.deepEqual([times.length, times.at(-1), warnings], [texts.length, last, ''], texts.at(-1));
  }
});

test('what a column does not show is refused, with the option that settles it', (t) => {
  const cases = [
    [['08:30', '08:31'], /:2: "08:30" could be hours and minutes, or .*time=COLUMN:hhmm or time=COLUMN:mmss/],
    [['0,5', '0,50001157407'], /part of a day; add --signal time=COLUMN:s or time=COLUMN:days/],
    [['03/03/2024 08:00:00', '03/04/2024 08:00:00'], /day or the month first/],
    [['03/04/2024 08:00:00'], /:1: .*day or the month first/, { adapter: true }],
    [['2024-03-15 08:00:00 CST'], /is no readable time; .*any zone as \+01:00/],
  ];
  for (const [texts, message, options] of cases)
    assert.throws(() => read(t, texts, options), { name: 'InputError', message });
});

test('the usual reading of a doubtful time is said', (t) => {
  assert.match(read(t, ['24/03/15 08:00:00']).warnings, /read as 2015-03-24.*time=COLUMN:ymd/);
  assert.match(read(t, ['0', '100', '200']).warnings, /100 s apart.*time=COLUMN:ms/);
  const rows = Array.from({ length: 20 }, (_, index) => `08:00:0${Math.floor(index / 5)},${30 + index},900\n`);
  assert.match(replayed(t, `time,load,rpm\n${rows.join('')}`).warnings.join(), /16 times with no change in the time/);
});
