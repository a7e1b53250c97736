import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { withFaults } from '../../hil-sim/servers/faults.ts';
import { modbusRtu } from '../../hil-sim/servers/modbus-rtu.ts';
import { modbusTcp } from '../../hil-sim/servers/modbus-tcp.ts';
import { standardUnit } from '../../hil-sim/servers/standard-unit.ts';
import { withWireTime } from '../../hil-sim/servers/wire-time.ts';
import { registerMap, widthOf } from '../../src/config/register-map.ts';
import { joinFields, requestsFor } from '../../src/drivers/modbus/blocks.ts';
import { tcpFrames } from '../../src/drivers/modbus/listeners.ts';
import { answer } from '../../src/drivers/modbus/requests.ts';
import { FrameScanner, replyLength, requestLength, withCrc } from '../../src/drivers/modbus/rtu-frames.ts';
import { until } from '../support/cli.ts';
import { stillPanel } from './support.ts';

const holds = (...args) => fc.assert(fc.property(...args), { seed: 4, numRuns: 300 });
const bytes = (minLength, maxLength) =>
  fc.uint8Array({ minLength, maxLength, size: 'max' }).map((array) => Buffer.from(array));
const sizes = fc.array(fc.integer({ min: 1, max: 80 }), { minLength: 1 });
const unitId = fc.integer({ min: 1, max: 247 });

function* cut(stream, lengths) {
  for (let start = 0, turn = 0; start < stream.length; turn++) {
    const end = start + lengths[turn % lengths.length];
    yield stream.subarray(start, end);
    start = end;
  }
}

const pdu = (codes, data) => fc.tuple(fc.constantFrom(...codes), data).map(([code, rest]) => Buffer.of(code, ...rest));
const counted = (most) => bytes(1, most).map((data) => [data.length, ...data]);
const replies = fc.oneof(
  pdu([1, 2, 3, 4], counted(250)),
  pdu([5, 6, 15, 16], bytes(4, 4)),
  pdu([0x83, 0x90], bytes(1, 1)),
);
const requests = fc.oneof(
  pdu([1, 2, 3, 4, 5, 6], bytes(4, 4)),
  pdu(
    [15, 16],
    fc.tuple(bytes(4, 4), counted(246)).map(([head, data]) => [...head, ...data]),
  ),
);
const rtu = (bodies, units = unitId) =>
  fc.tuple(units, bodies).map(([unit, body]) => withCrc(Buffer.of(unit, ...body)));
const tcp = fc
  .tuple(bytes(2, 2), unitId, requests)
  .map(([id, unit, body]) => Buffer.of(...id, 0, 0, 0, body.length + 1, unit, ...body));
const amongJunk = (frames) => fc.array(fc.tuple(fc.oneof(bytes(0, 0), bytes(1, 300)), frames), { maxLength: 5 });

for (const [name, lengthOf, bodies] of [
  ['replies', replyLength, replies],
  ['requests', requestLength, requests],
]) {
  test(`RTU ${name} are found however they are split, joined or mixed with junk`, () => {
    holds(amongJunk(rtu(bodies)), sizes, (parts, lengths) => {
      const scanner = new FrameScanner(lengthOf);
      const found = [...cut(Buffer.concat(parts.flat()), lengths)].flatMap((chunk) => scanner.push(chunk));
      assert.deepEqual(
        found,
        parts.map(([, frame]) => frame),
      );
    });
  });

  test(`RTU ${name} with a bit turned over, or cut short, are not found, and the next one is`, () => {
    holds(rtu(bodies), fc.nat(), rtu(bodies), (frame, place, next) => {
      const damaged = Buffer.from(frame);
      damaged[(place >> 3) % frame.length] ^= 1 << (place & 7);
      for (const bad of [damaged, frame.subarray(0, place % (frame.length - 1))]) {
        const scanner = new FrameScanner(lengthOf);
        assert.deepEqual([scanner.push(bad), scanner.push(next)], [[], [next]]);
      }
    });
  });
}

test('endless junk takes no more memory than a frame', () => {
  const scanner = new FrameScanner(replyLength);
  holds(bytes(0, 600), (junk) => {
    scanner.push(junk);
    assert.ok(scanner.rest.length <= 256);
  });
});

test('TCP frames are found however they are split or joined, and junk ends the stream', () => {
  holds(
    fc.array(tcp),
    sizes,
    bytes(7, 40).filter((junk) => junk[2] !== 0),
    (frames, lengths, junk) => {
      const framesOf = tcpFrames();
      assert.deepEqual([...cut(Buffer.concat(frames), lengths)].flatMap(framesOf), frames);
      assert.equal(framesOf(junk), undefined);
    },
  );
});

test("the gateway's server answers any request with its own function or an exception, in a frame that fits", () => {
  const tables = { read: (_table, _address, count) => Array(count).fill(1), write: () => true };
  const small = pdu([1, 2, 3, 4, 5, 6, 15, 16], fc.array(fc.constantFrom(0, 0, 1, 2, 125, 126, 255), { maxLength: 8 }));
  holds(fc.oneof(requests, small, bytes(1, 253)), (request) => {
    const reply = answer(tables, request);
    assert.ok(reply[0] === request[0] || (reply[0] === (request[0] | 0x80) && reply.length === 2));
    assert.ok(reply.length <= 253);
  });
});

test('every way to read a block gets its first wanted field whole, in a reply of a different length', () => {
  const [block] = joinFields(registerMap({ role: 'client' }).signals, 8, 125);
  block.fields.forEach((field, index) => {
    const spans = [...requestsFor(block, block.fields.slice(index))];
    assert.deepEqual(spans[0], { table: 'input', address: field.address, count: 16 - field.address });
    assert.equal(new Set(spans.map(({ count }) => count)).size, spans.length);
    for (const { address, count } of spans) {
      assert.ok(address >= 0 && address <= field.address && address + count >= field.address + widthOf(field));
    }
  });
});

function answersOf(speaker, chunks) {
  const sent = [];
  const hear = speaker((reply) => sent.push(reply));
  for (const chunk of chunks) hear(chunk);
  return sent;
}

test('the simulator answers each whole request once, however it arrives', () => {
  const unit = standardUnit(stillPanel());
  holds(fc.array(tcp), sizes, (frames, lengths) => {
    const ids = (list) => list.map((frame) => frame.readUInt16BE(0));
    assert.deepEqual(ids(answersOf(modbusTcp(unit), cut(Buffer.concat(frames), lengths))), ids(frames));
  });
  const serial = fc.property(amongJunk(rtu(requests, fc.constantFrom(1, 2))), sizes, (parts, lengths) => {
    const sent = answersOf(modbusRtu({ 1: unit }), cut(Buffer.concat(parts.flat()), lengths));
    const asked = parts.map(([, frame]) => frame).filter((frame) => frame[0] === 1);
    assert.deepEqual(
      sent.map((reply) => reply[1] & 0x7f),
      asked.map((frame) => frame[1]),
    );
  });
  fc.assert(serial, { seed: 4, numRuns: 25 });
});

test('the simulator ignores a request with any bit turned over', () => {
  const request = withCrc(Buffer.of(1, 4, 0, 0, 0, 16));
  const speaker = modbusRtu({ 1: standardUnit(stillPanel()) });
  assert.equal(answersOf(speaker, [request]).length, 1);
  for (let bit = 0; bit < 64; bit++) {
    const damaged = Buffer.from(request);
    damaged[bit >> 3] ^= 1 << (bit & 7);
    assert.deepEqual(answersOf(speaker, [damaged]), []);
  }
});

const echo = (send) => send;

test('a seed spoils the same replies each time, at the rates asked for', () => {
  const numbered = Array.from({ length: 2000 }, (_, index) => Buffer.of(index >> 8, index & 0xff));
  const run = (seed) => answersOf(withFaults(echo, { seed, dropPercent: 10, damagePercent: 5 }), numbered);
  assert.deepEqual(run(1), run(1));
  assert.notDeepEqual(run(1), run(2));
  assert.ok(Math.abs(run(1).length - 1800) < 50);
  const damaged = answersOf(withFaults(echo, { damagePercent: 5 }), numbered).filter(
    (reply, index) => !reply.equals(numbered[index]),
  );
  assert.ok(Math.abs(damaged.length - 100) < 35);
});

test('a wire takes its time, and split and late replies keep their bytes in order', async () => {
  const message = Buffer.from([...Array(96).keys()]);
  const startMs = performance.now();
  const carried = answersOf(withWireTime(echo, 9600), [message]);
  await until(() => Buffer.concat(carried).equals(message));
  assert.ok(performance.now() - startMs >= 100);
  const parts = answersOf(withFaults(echo, { splitPercent: 50, latePercent: 30, lateMs: 5 }), cut(message, [8]));
  await until(() => Buffer.concat(parts).equals(message));
  assert.ok(parts.length > 12);
});

test('a reply is not lost because a load of -0.1% and a spindle at rest look like a frame of their own', () => {
  const reply = withCrc(Buffer.of(1, 4, 12, 0, 7, 0, 0, 0xff, 0xff, 0, 0, 0, 0, 0, 9));
  for (const size of [1, 3, 12, 17]) {
    const scanner = new FrameScanner(replyLength);
    const frames = [...cut(Buffer.concat([reply, reply]), [size])].flatMap((chunk) => scanner.push(chunk));
    assert.deepEqual(
      frames.filter(([unit]) => unit === 1),
      [reply, reply],
    );
    assert.equal(scanner.rest.length, 0);
  }
});
