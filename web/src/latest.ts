/** Runs one task at a time. Of those that arrive meanwhile, only the last is kept. */
export class Latest {
  private next?: (signal: AbortSignal) => Promise<void>;
  private running?: AbortController;

  /** For what is nice to have: a failure is dropped, since the main picture reports the same one. */
  run(task: (signal: AbortSignal) => Promise<void>): void {
    this.next = task;
    if (!this.running) void this.drain();
  }

  cancel(): void {
    this.next = undefined;
    this.running?.abort();
  }

  private async drain(): Promise<void> {
    while (this.next) {
      const task = this.next;
      this.next = undefined;
      this.running = new AbortController();
      await task(this.running.signal).catch(() => {});
    }
    this.running = undefined;
  }
}
