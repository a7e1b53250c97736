import { setFlagsFromString } from 'node:v8';

/**
 * V8 sizes its heaps by the computer's memory, and would let a daemon's garbage pile up by tens of megabytes.
 * It reads these settings at each collection, so they work although it has started. Call this before loading much.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--optimize-for-size');
  setFlagsFromString('--semi-space-growth-factor=1');
  // Helper threads gain nothing on so few young objects, and on a busy computer a step would wait for them.
  setFlagsFromString('--no-parallel-scavenge');
}
