// One process of the pool: it answers each scenario with its run.
import { setFlagsFromString } from 'node:v8';
import type { Scenario } from '../scenario.ts';
import { runInProcess } from './run.ts';

// Each new scenario takes new paths, and V8 then compiles the step again. With little inlined into it, that is cheap.
setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');

process.on('message', (scenario: Scenario) => process.send?.(runInProcess(scenario)));
