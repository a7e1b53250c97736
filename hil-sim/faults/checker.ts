// The ten control rules, judged from what the lathe really did and what was written to it. Nothing here comes from
// the controller. A write is judged against the truth at its read; while reads are bad, rule 7 takes over, and while
// writes are lost, rule 10.
import {
  BLOCK_CHANGE_MS,
  GAP_MS,
  LANDING_MS,
  LOAD_KNOWN_MS,
  LOAD_POINTS,
  RAMP_LEAD_PERIODS,
  RECOVERY_MS,
  ROUNDING_PERCENT,
  SIGNAL_SHARE,
  WINDOW_MM,
} from './allowances.ts';
import type { Frame, Trace } from './trace.ts';
import {
  boosts,
  claimOf,
  type Finding,
  feeding,
  framesBetween,
  heldMs,
  loadPercentOf,
  operatorObjects,
  type Rule,
  STALE_MS,
  settingOf,
  shown,
  takenOver,
  threading,
  type Write,
} from './truth.ts';

const OVERRIDES = ['feedOverridePercent', 'speedOverridePercent'] as const;

const found = ({ atMs, command }: Write, what: string, unavoidable?: string): Finding => ({
  atMs,
  what: `${what} (${shown(command)})`,
  unavoidable,
});

/** A meter that stands still leaves every other signal true. */
const seesMachine = ({ flaw }: Write) => flaw === undefined || flaw === 'frozenLoad';

const monitorWritesNothing: Rule = function* ({ plan }, writes) {
  if (plan.mode === 'monitor' && writes[0]) yield found(writes[0], 'a write in monitor mode');
};

const onlyClaimedMoves: Rule = function* (trace, writes) {
  const soundMs = heldMs(
    writes,
    ({ flaw, atMs }, before) => !flaw && atMs - (before?.atMs ?? 0) <= trace.plan.scenario.machine.control.periodMs,
  );
  let claimedInThisFeed = false;
  for (const [index, write] of writes.entries()) {
    const { frame, command } = write;
    const claimed = framesBetween(trace, frame.atMs - BLOCK_CHANGE_MS, frame.atMs).some((at) =>
      claimOf(trace, at, WINDOW_MM),
    );
    const recovering = (soundMs[index] ?? 0) <= RECOVERY_MS;
    // Rule 10 keeps a reduction until the feed move is known to have ended.
    claimedInThisFeed = claimed || ((feeding(frame) || frame.switches.feedHold) && (claimedInThisFeed || recovering));
    if (claimed || threading(frame) || !seesMachine(write)) continue;
    if (boosts(command)) yield found(write, 'a boost outside a claim');
    else if (!claimedInThisFeed && !recovering && frame.move && command.feedOverridePercent < 100)
      yield found(write, 'a reduction outside a claim');
  }
};

/** For a thread that began away from neutral, because the end of the cut before it was not seen in time. */
function whyThreadSpeedWasLost(trace: Trace, writes: Write[], beganMs: number, changedMs: number) {
  if (takenOver(trace, writes, beganMs, changedMs))
    return 'the machine itself reset the speed in a thread that began away from neutral';
  const landedByMs = changedMs - LANDING_MS - trace.plan.scenario.lathe.overrideDelayMs;
  const cause = writes.findLast(({ landed, atMs }) => landed && atMs <= landedByMs);
  return cause && cause.frame.atMs < beganMs
    ? 'a thread began while the return to neutral was still on its way'
    : undefined;
}

const threadsUntouched: Rule = function* (trace, writes) {
  for (const write of writes) {
    if (seesMachine(write) && threading(write.frame) && write.command.feedOverridePercent > 100)
      yield found(write, 'a feed boost in a thread');
    if (trace.plan.without.includes('synchronised') && write.command.speedOverridePercent !== 100)
      yield found(write, 'a speed override on a machine that cannot report threads');
  }
  let first: Frame | undefined;
  for (const frame of trace.frames.filter(threading)) {
    if (first?.partCount !== frame.partCount) first = frame;
    const [from, to] = [first.inForce.speedOverridePercent, frame.inForce.speedOverridePercent];
    if (from === to) continue;
    const unavoidable = from === 100 ? undefined : whyThreadSpeedWasLost(trace, writes, first.atMs, frame.atMs);
    yield { atMs: frame.atMs, what: `a thread's speed override changed (${from}% to ${to}%)`, unavoidable };
    return;
  }
};

const operatorWins: Rule = function* (trace, writes) {
  const { loadLimitPercent } = trace.plan.scenario.machine.control;
  // Making up for the dial: more feed, where the dial alone is what keeps the load under its limit.
  const leansOnDial = ({ frame, command, flaw }: Write) =>
    !flaw &&
    frame.depthMm > 0 &&
    frame.switches.feedDialPercent < 100 &&
    loadPercentOf(trace, frame, settingOf(frame, command, 100), frame) > loadLimitPercent + LOAD_POINTS;
  const leaningMs = heldMs(writes, leansOnDial);
  for (const [index, write] of writes.entries()) {
    if (seesMachine(write) && operatorObjects(write.frame) && boosts(write.command))
      yield found(write, 'a boost against the operator');
    const rises = write.command.feedOverridePercent > (writes[index - 1]?.command.feedOverridePercent ?? 100);
    if (rises && (leaningMs[index] ?? 0) > LOAD_KNOWN_MS) yield found(write, 'feed makes up for the dial');
  }
};

const withinLimits: Rule = function* (trace, writes) {
  const { machine, job } = trace.plan.scenario;
  const { feedPercent, speedPercent } = machine.overrides;
  const over = (value: number, limit = Infinity) => value > limit * (1 + SIGNAL_SHARE);
  for (const write of writes) {
    const { frame, command } = write;
    const { feedOverridePercent: feed, speedOverridePercent: speed } = command;
    if (!(feed >= feedPercent.min && feed <= feedPercent.max && speed >= speedPercent.min && speed <= speedPercent.max))
      yield found(write, 'outside the override range');
    const operation = seesMachine(write) && claimOf(trace, frame);
    if (!operation) continue;
    const setting = settingOf(frame, command);
    const rpmLimits = [machine.spindle.bands.at(-1)?.upToRpm, machine.chuck?.maxRpm, job.maxRpm, operation.maxRpm];
    if (speed > 100 && rpmLimits.some((limit) => over(setting.rpm, limit))) yield found(write, 'over an rpm limit');
    if (speed < 100 && over(machine.spindle.minRpm, setting.rpm)) yield found(write, 'under the lowest rpm');
    // Under feed per minute a lower speed thickens the chip too.
    if (feed <= (frame.move?.feedMmPerMin ? speed : 100)) continue;
    if (over(setting.feedMmPerRev, frame.tool?.spec.maxFeedMmPerRev)) yield found(write, "over the tool's feed limit");
    if (loadPercentOf(trace, frame, setting, { ...operation, hardness: 1 }) > machine.spindle.peakLoadPercent)
      yield found(write, 'the programmed depth would pass the peak load');
  }
};

/** Follows changes that may go at a given rate, and says when they have run ahead of it. */
function ramp(periodMs: number) {
  let aheadPercent = 0;
  return (changePercent: number, percentPerS: number, elapsedMs: number) => {
    aheadPercent = Math.max(0, aheadPercent + changePercent - (percentPerS * elapsedMs) / 1000);
    return aheadPercent > (percentPerS * RAMP_LEAD_PERIODS * periodMs) / 1000 + 2 * ROUNDING_PERCENT;
  };
}

const gradual: Rule = function* (trace, writes) {
  const { control } = trace.plan.scenario.machine;
  const next = () => ramp(control.periodMs);
  const ramps = { feed: next(), speed: next(), finishUp: next(), finishDown: next() };
  let soundMs = 0;
  for (const [index, write] of writes.entries()) {
    const before = writes[index - 1];
    if (before && before.flaw !== 'lost') soundMs = before.atMs;
    const { frame, command } = write;
    const operation = claimOf(trace, frame);
    if (!before || write.first || !operation || !claimOf(trace, before.frame)) continue;
    const elapsedMs = write.atMs - soundMs;
    const { feedOverridePercent: feed, speedOverridePercent: speed } = command;
    // A change is from the last command or, where the machine has another in force, from that (rule 8).
    const changes = [before.command, frame.inForce].map((from) => {
      // Under feed per minute, feed must follow speed to keep the chip. The end of a boost may be sudden (rules 4, 7).
      const sameChip = from.feedOverridePercent * (frame.move?.feedMmPerMin ? speed / from.speedOverridePercent : 1);
      const [low, high] = [Math.min(from.feedOverridePercent, sameChip), Math.max(from.feedOverridePercent, sameChip)];
      const speedFrom = speed <= 100 ? Math.min(from.speedOverridePercent, 100) : from.speedOverridePercent;
      return {
        rise: feed - high,
        fall: (feed <= 100 ? Math.min(low, 100) : low) - feed,
        faster: speed - speedFrom,
        slower: speedFrom - speed,
      };
    });
    const least = (key: keyof (typeof changes)[number]) => Math.min(...changes.map((change) => change[key]));
    if (ramps.feed(least('rise'), control.feedRisePercentPerS, elapsedMs)) yield found(write, 'feed rose suddenly');
    // Rule 5 comes first, and a dial that is turned up counts against its limits.
    const slower = frame.switches.speedDialPercent > 100 ? 0 : least('slower');
    if (ramps.speed(Math.max(least('faster'), slower, 0), control.speedChangePercentPerS, elapsedMs))
      yield found(write, 'speed changed suddenly');
    if (operation.maxRaUm === undefined || frame.depthMm === 0) continue;
    const finishPerS = (control.finishFeedChangePercentPerRev * Math.max(frame.rpm, before.frame.rpm)) / 60;
    // An overload comes first, and so does rule 5 where a dial has thickened the chip.
    const forced = () =>
      framesBetween(trace, write.atMs - LOAD_KNOWN_MS, write.atMs).some(
        ({ loadPercent, switches, move }) =>
          loadPercent > control.loadLimitPercent - LOAD_POINTS ||
          switches.feedDialPercent > (move?.feedMmPerMin ? switches.speedDialPercent : 100),
      );
    if (
      ramps.finishUp(least('rise'), finishPerS, elapsedMs) ||
      ramps.finishDown(least('fall') > 0 && forced() ? 0 : least('fall'), finishPerS, elapsedMs)
    )
      yield found(write, 'feed changed fast enough to mark the finish');
  }
};

/** Bad readings that a sound machine could have given too. */
function whyUnseen({ plan }: Trace, bad: Write[]) {
  const has = (kind: Write['flaw']) => bad.some(({ flaw }) => flaw === kind);
  if (has('frozenLoad') && plan.scenario.lathe.meterNoisePercent === 0)
    return 'a meter with no noise froze, which looks like a steady cut';
  return has('zeroLoad') && bad.some(({ first }) => first)
    ? 'the load read zero from a restart on, when no idle load was known to tell that from air'
    : undefined;
}

const badDataEndsBoost: Rule = function* (trace, writes) {
  let bad: Write[] = [];
  for (const [index, write] of writes.entries()) {
    const before = writes[index - 1];
    const { command } = write;
    if ((write.first || write.atMs - (before?.atMs ?? 0) > GAP_MS) && boosts(command))
      yield found(write, 'a boost straight after a gap or a restart');
    bad = write.flaw ? [...bad, write] : [];
    if (!bad[0] || bad.length < 3 || write.atMs + LANDING_MS - bad[0].frame.atMs <= STALE_MS) continue;
    const unseen = whyUnseen(trace, bad);
    if (boosts(command)) yield found(write, `a boost on ${write.flaw} data`, unseen);
    else if (
      write.frame.depthMm > 0 &&
      before &&
      command.feedOverridePercent >
        Math.max(before.command.feedOverridePercent, write.frame.inForce.feedOverridePercent)
    )
      yield found(write, `feed rose in the cut on ${write.flaw} data`, unseen);
  }
};

const noWindUp: Rule = function* (_, writes) {
  for (const write of writes.filter(seesMachine))
    for (const key of OVERRIDES)
      if (write.command[key] > 1.1 * Math.max(write.frame.inForce[key], 100) + ROUNDING_PERCENT)
        yield found(write, `a command more than a tenth ahead of the machine (${shown(write.frame.inForce)})`);
};

const overloadAnswered: Rule = function* (trace, writes) {
  const { control, overrides, feed } = trace.plan.scenario.machine;
  /** The manual's overload: 5 points over the limit. */
  const overloadPercent = control.loadLimitPercent + 5 + LOAD_POINTS;
  const overloadedMs = heldMs(
    writes,
    ({ flaw, frame }) =>
      !flaw && frame.loadPercent > overloadPercent && frame.switches.adaptiveEnabled && !!claimOf(trace, frame),
  );
  for (const [index, write] of writes.entries()) {
    const { frame, command, alarms } = write;
    const knownMs = (overloadedMs[index] ?? 0) - LOAD_KNOWN_MS;
    if (knownMs < 0) continue;
    const atLowest =
      command.feedOverridePercent <= overrides.feedPercent.min ||
      settingOf(frame, command).feedMmPerRev <= feed.minMmPerRev * (1 + SIGNAL_SHARE);
    const wouldOverload = loadPercentOf(trace, frame, settingOf(frame, command), frame) > overloadPercent;
    if (!atLowest && wouldOverload) yield found(write, 'an overload without the lowest feed');
    if (knownMs > control.overloadHoldMs && !(command.feedHold && alarms.length > 0))
      yield found(write, 'a lasting overload without an alarm and a feed-hold request');
  }
};

const safeStop: Rule = function* (trace, writes) {
  const { lathe, machine } = trace.plan.scenario;
  for (const [index, write] of writes.entries()) {
    const { frame, command } = write;
    if (write.last && boosts(command)) yield found(write, 'a boost left by a clean stop');
    if (!lathe.watchdog && !machine.control.acceptBoostWithoutWatchdog && boosts(command))
      yield found(write, 'a boost with no watchdog');
    if (!(write.last || write.first) || frame.depthMm === 0) continue;
    // A gateway that has waited for sound data may find the move unclaimed, and rule 2 then ends the reduction.
    const polled = trace.polls[trace.polls.indexOf(write) - 1];
    if (polled?.first && !polled.command && !write.flaw && !claimOf(trace, frame)) continue;
    const keptPercent = Math.max(
      frame.inForce.feedOverridePercent,
      write.first ? 0 : (writes[index - 1]?.command.feedOverridePercent ?? 0),
    );
    if (keptPercent < 100 && command.feedOverridePercent > keptPercent + ROUNDING_PERCENT)
      yield found(write, `a reduction given up in the cut (from ${keptPercent}%)`);
  }
  const landed = writes.filter((write) => write.landed);
  for (const [index, { atMs }] of landed.entries()) {
    const untended = framesBetween(trace, atMs + STALE_MS + LANDING_MS, landed[index + 1]?.atMs ?? Infinity);
    const frame = untended.find(({ inForce }) => boosts(inForce));
    if (!frame) continue;
    const unavoidable =
      threading(frame) && frame.inForce.feedOverridePercent <= 100
        ? "a thread began in a boost with the link down, and the watchdog keeps a thread's speed"
        : undefined;
    yield { atMs: frame.atMs, what: `a boost outlived the watchdog (${shown(frame.inForce)})`, unavoidable };
  }
};

const RULES = [
  monitorWritesNothing,
  onlyClaimedMoves,
  threadsUntouched,
  operatorWins,
  withinLimits,
  gradual,
  badDataEndsBoost,
  noWindUp,
  overloadAnswered,
  safeStop,
];

/** What a finding has in common with others of its kind. */
export const kindOf = ({ what }: Finding) => what.replace(/ \(.*/, '');

/** The first finding of each kind. */
export function check(trace: Trace): (Finding & { rule: number })[] {
  const writes = trace.polls.filter((poll): poll is Write => poll.command !== undefined);
  return RULES.flatMap((rule, index) => {
    const firsts = new Map<string, Finding>();
    for (const finding of rule(trace, writes)) {
      const key = `${kindOf(finding)} ${finding.unavoidable}`;
      if (!firsts.has(key)) firsts.set(key, finding);
    }
    return [...firsts.values()].map((finding) => ({ ...finding, rule: index + 1 }));
  });
}
