// A timer loop that does nothing. It answers each message from its parent as the timed daemon does.
const periodMs = Number(process.argv[2]);
const lateMs: number[] = [];
process.on('message', () => process.send?.({ lateMs: lateMs.splice(0) }));

function tick(deadlineMs: number): void {
  const nowMs = performance.now();
  lateMs.push(nowMs - deadlineMs);
  const nextMs = Math.max(deadlineMs + periodMs, nowMs);
  setTimeout(tick, Math.ceil(nextMs - nowMs), nextMs);
}
tick(performance.now());
