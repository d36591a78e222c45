/** Tells when an error has stopped falling: it has not halved while the count of sweeps grew by a given factor. */
export class Watchdog {
  private mark = Infinity
  private markedAt = 0

  constructor(
    private readonly growth: number,
    private readonly grace: number,
  ) {}

  /** After a yes, it starts watching afresh. */
  hasStalled(error: number, sweeps: number): boolean {
    const stalled = !(error < this.mark / 2) && sweeps >= this.markedAt * this.growth + this.grace
    if (stalled || error < this.mark / 2) {
      this.mark = error
      this.markedAt = sweeps
    }
    return stalled
  }
}
