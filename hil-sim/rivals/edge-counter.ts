/** How a shop with no wear estimate changes one tool's edge: between parts, by time in the cut over the job's life. */
export class EdgeCounter {
  due = false;
  readonly #allowedShare: number;
  #usedShare = 0;
  #partShare = 0;

  constructor(allowedShare: number) {
    this.#allowedShare = allowedShare;
  }

  add(lifeShare: number): void {
    this.#usedShare += lifeShare;
    this.#partShare += lifeShare;
  }

  endPart(): void {
    this.due = this.#usedShare + this.#partShare > this.#allowedShare;
    this.#partShare = 0;
  }

  newEdge(): void {
    this.due = false;
    this.#usedShare = 0;
  }
}
