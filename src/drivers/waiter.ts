// Waiting for a device, with a time-out.

/** Calls back after `ms`, but first lets in what has already arrived: a stall of our own is not the device's silence. */
export function afterSilence(ms: number, callback: () => void): () => void {
  let immediate: NodeJS.Immediate | undefined;
  const timer = setTimeout(() => {
    immediate = setImmediate(callback);
  }, ms);
  return () => {
    clearTimeout(timer);
    clearImmediate(immediate);
  };
}

/** Lets callers wait for news from a line. */
export class Waiter {
  readonly #checks = new Set<() => void>();

  wake(): void {
    for (const check of this.#checks) check();
  }

  /** Gives false if `done` is still false after `ms`. It is asked again on each `wake`. */
  async until(done: () => boolean, ms: number): Promise<boolean> {
    if (done()) return true;
    return new Promise((resolve) => {
      const finish = (result: boolean) => {
        cancel();
        this.#checks.delete(check);
        resolve(result);
      };
      const cancel = afterSilence(ms, () => finish(done()));
      const check = () => done() && finish(true);
      this.#checks.add(check);
    });
  }
}
