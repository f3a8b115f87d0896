/**
 * How one step gets a set of outcomes: the step is run again and again, and each run answers its
 * questions with the next combination, as an odometer would.
 */
export class Choices {
  private readonly taken: number[] = [];
  private readonly counts: number[] = [];
  private length = 0;
  /** How many questions this run has asked. */
  position = 0;
  /** Answers new questions in place of "the first option", for random walks. */
  source: ((count: number) => number) | null = null;

  pick(count: number): number {
    if (count === 1) return 0;
    if (this.position === this.length) {
      this.taken[this.length] = this.source === null ? 0 : this.source(count);
      this.length++;
    }
    this.counts[this.position] = count;
    return Math.min(this.taken[this.position++], count - 1);
  }

  /** Moves to the next combination. After the last it gives false, and is ready for another step. */
  next(): boolean {
    this.position = 0;
    while (this.length > 0 && this.taken[this.length - 1] + 1 >= this.counts[this.length - 1]) this.length--;
    if (this.length === 0) return false;
    this.taken[this.length - 1]++;
    return true;
  }

  reset(): void {
    this.length = this.position = 0;
  }

  /** The answers of this run, which `replay` gives again. */
  answers(): number[] {
    return this.taken.slice(0, this.position);
  }

  replay(answers: readonly number[]): void {
    answers.forEach((answer, at) => (this.taken[at] = answer));
    this.length = answers.length;
    this.position = 0;
  }
}
