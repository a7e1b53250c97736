// The daemon: the loop, with a driver on one side, and the log, telemetry and the store on the other.
import type { Logger } from 'pino';
import { InputError } from '../../config/input-error.ts';
import type { MachineFile } from '../../config/machine.ts';
import type { Clock } from '../../controller/clock.ts';
import { type LoopStep, runLoop } from '../../controller/loop.ts';
import type { Mode } from '../../controller/settings.ts';
import { type Setup, setUp } from '../../controller/setup.ts';
import { initialState } from '../../controller/state.ts';
import { toolReport } from '../../controller/tools.ts';
import type { Job } from '../../cutting/job.ts';
import type { Driver } from '../../drivers/driver.ts';
import { openDriver } from '../../drivers/index.ts';
import { openStore, type Store } from '../../store/index.ts';
import { CommandDesk } from '../../telemetry/commands/desk.ts';
import type { CommandName } from '../../telemetry/commands/requests.ts';
import type { HttpServer } from '../../telemetry/http/index.ts';
import { startTelemetry } from '../../telemetry/index.ts';
import { Course } from './course.ts';
import { logEvent, logSetup, stepLogger } from './log.ts';
import { recall, remember } from './memory.ts';
import { changesCourse, obey, type Turn, warningAfter } from './orders.ts';
import { startServiceWatch } from './service.ts';

export interface DaemonOptions {
  machine: MachineFile;
  job: Job | undefined;
  /** Those that a command may select instead. */
  otherJobs?: Job[];
  mode: Mode;
  commands?: CommandName[];
  stateFolder: string | undefined;
  /** `embedded`, `off` or a URL. */
  mqtt: string;
  /** `off`, HOST:PORT, or a server that outlives this run. */
  http: string | HttpServer;
  /** New files, for a recording and for a drafted job. */
  recordPath?: string;
  teachPath?: string;
  clock: Clock;
  /** Milliseconds since 1970. It dates the history and the messages, and paces the telemetry and the page. */
  now?: () => number;
  /** In place of the machine file's connection. */
  driver?: Driver;
  log: Logger;
  signal: AbortSignal;
  onStart?(addresses: { mqttUrl: string | undefined; httpUrl: string | undefined }): void;
  onStep?(step: LoopStep): void;
}

/** Each is loaded only for a run that uses it. */
const optional = {
  http: () => import('../../telemetry/http/index.ts'),
  record: () => import('./record.ts'),
  teach: () => import('./teach.ts'),
};

/** Runs until the signal aborts. Bad input is refused before anything is written to the machine. */
export async function runDaemon(options: DaemonOptions): Promise<void> {
  const { machine, job, otherJobs = [], mode, commands = [], stateFolder, clock, now, log, signal } = options;
  const opened: { close(): Promise<void> }[] = [];
  const keep = <Part extends { close(): Promise<void> }>(part: Part) => {
    opened.push(part);
    return part;
  };
  let store: Store | undefined;
  try {
    const driver = keep(options.driver ?? openDriver(machine));
    checkOptions(options, driver);
    const setUpFor = (each: Job | undefined) => setUp(machine, each, mode, driver.capabilities);
    const course = new Course([setUpFor(job), ...otherJobs.map(setUpFor)]);

    let storeFault: string | undefined;
    const onFault = (message: string | undefined) => {
      storeFault = message;
    };
    store = stateFolder === undefined ? undefined : await openStore(stateFolder, { onFault, now });
    course.resume(store?.stored.learned.choice, commands);
    const desk = keep(new CommandDesk({ enabled: commands, past: store?.pastCommands ?? [], log }));
    let latest: LoopStep | undefined;
    const given = options.http === 'off' ? undefined : options.http;
    const http =
      typeof given === 'string'
        ? keep(await (await optional.http()).startHttpServer({ address: given, log, now }))
        : given;
    const showStep = http?.show({ desk, acknowledged: () => course.acknowledged });
    const telemetry = keep(
      await startTelemetry({
        target: options.mqtt,
        machineId: machine.id,
        settings: machine.mqtt,
        desk,
        outbox: store?.outbox,
        log,
        now,
      }),
    );

    const { recordPath, teachPath } = options;
    const teacher =
      teachPath === undefined ? undefined : keep(new (await optional.teach()).Teacher(teachPath, course.setup, log));
    const recorder =
      recordPath === undefined
        ? undefined
        : keep(await (await optional.record()).startRecording(recordPath, course.setup, machine, clock, log));
    const service = keep(startServiceWatch(log));

    const addresses = { mqttUrl: telemetry.url, httpUrl: http?.url };
    logSetup(log, 'started', course.setup, { machine: machine.id, commands, ...addresses });
    if (course.setup.mode !== mode || course.setup.job !== job)
      log.warn({ type: 'resumed' }, 'This mode and job were chosen by a command before the restart, and still hold.');
    if (job && !store)
      log.warn(
        { type: 'noState' },
        'Every edge is taken to be new, and wear is lost at a stop. Add --state DIR to keep it.',
      );
    if (job && store && store.stored.edges.length === 0 && !store.stored.learned.knownSinceLoss)
      log.info(
        { type: 'newState' },
        'The store has no edges yet, so each is taken to be new. Measure any that is not.',
      );
    options.onStart?.(addresses);

    const logStep = stepLogger(log);
    const onStep = (step: LoopStep) => {
      course.noteEvents(step.events);
      const { setup } = course;
      const turn: Turn = { state: step.state, events: [...step.events], measurements: [] };
      if (turn.state.storeFault !== storeFault) turn.state = { ...turn.state, storeFault };
      const served = desk.serve((order) => obey(order, course, turn));
      if (store) remember(store, course, turn, served?.record);
      const { state, events } = turn;
      latest = { ...step, events };
      logStep(latest);
      recorder?.add(step.state.timeMs ?? 0, step.sample);
      teacher?.add(step);
      showStep?.(setup, latest);
      // V8 is twenty times slower to add keys after a spread.
      const status = Object.assign({}, step.report, {
        job: setup.job?.id ?? null,
        acknowledgedAlarms: course.acknowledged,
      });
      telemetry.report(status, () => [...state.tools.values()].map((tool) => toolReport(setup, tool)));
      for (const event of events) telemetry.event(event);
      if (served && store) {
        logEvent(log, served.record);
        telemetry.event(served.record);
        void warningAfter(served.record, store, course).then(served.answer);
      }
      service.stepped();
      options.onStep?.(latest);
      return state;
    };

    const memoryFor = (setup: Setup) => (store ? recall(store.stored, setup.job) : {});
    let state = initialState(course.setup, memoryFor(course.setup));
    for (;;) {
      const { setup } = course;
      state = await runLoop({
        setup,
        state,
        driver,
        clock,
        signal: AbortSignal.any([course.changing, signal]),
        onStep,
      });
      if (signal.aborted || !latest) break;
      state = course.change(latest, state, memoryFor);
      if (course.setup !== setup) logSetup(log, 'changed', course.setup);
      await clock.sleepUntil(clock.nowMs() + machine.control.periodMs);
    }
    log.info({ type: 'stopped', command: latest?.command, written: !latest?.linkError }, 'Stopped');
  } finally {
    // The store goes last, to keep the events that the broker has not taken by then.
    await Promise.all(opened.map((part) => part.close())).finally(() => store?.close());
  }
}

function checkOptions(options: DaemonOptions, { capabilities }: Driver): void {
  const { machine, job, mode, commands = [], otherJobs = [] } = options;
  if (mode === 'control' && !job)
    throw new InputError('Control needs a job, to know which cuts it may adapt. Add --job.');
  if (mode === 'control' && !capabilities.outputs.has('feedOverridePercent')) {
    throw new InputError(
      `The connection of machine ${machine.id} cannot write a feed override. Map one, or use --mode monitor.`,
    );
  }
  if (commands.length > 0 && options.stateFolder === undefined) {
    throw new InputError('Commands are recorded, so that each acts once even across a restart. Add --state DIR.');
  }
  if (otherJobs.length > 0 && !commands.includes('selectJob')) {
    throw new InputError('Only the first --job runs, and nothing could select another. Add --commands selectJob.');
  }
  if ((options.recordPath ?? options.teachPath) && commands.some(changesCourse)) {
    throw new InputError(
      '--record and --teach need one mode and one job. Take setMode and selectJob out of --commands.',
    );
  }
}
