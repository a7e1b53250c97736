// Replays one log to warm up, so that a short log does not look slow, and then measures the replay of another.
import { replayLog } from '../../src/cli/replay-log.ts';
import { cpuMs, MB } from './measure.ts';

export interface Replayed {
  samples: number;
  cpuS: number;
  /** The most that is in use after a collection. */
  heapMb: number;
  residentMb: number;
}

const [warmUpPath = '', path = ''] = process.argv.slice(2);
replayLog(warmUpPath);

let [heapMb, nextShare, collectingMs] = [0, 0.25, 0];
const startMs = cpuMs();
const { result } = replayLog(path, {
  onProgress(share) {
    if (share < nextShare) return;
    const beforeMs = cpuMs();
    globalThis.gc?.();
    heapMb = Math.max(heapMb, process.memoryUsage().heapUsed / MB);
    [nextShare, collectingMs] = [nextShare + 0.35, collectingMs + cpuMs() - beforeMs];
  },
});
const replayed: Replayed = {
  samples: result.samples,
  cpuS: (cpuMs() - startMs - collectingMs) / 1000,
  heapMb,
  residentMb: (1024 * process.resourceUsage().maxRSS) / MB,
};
console.log(JSON.stringify(replayed));
