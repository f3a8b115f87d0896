/** Says how far a long job has come, out of how much. */

/** An estimate from less work than this is mostly start-up. */
const secondsBeforeEstimate = 2;

function roughly(seconds: number): string {
  return seconds < 90 ? `${Math.ceil(seconds / 5) * 5} s` : `${Math.round(seconds / 60)} min`;
}

/** Gives a function to call as each of `total` steps begins. The steps must cost about the same. */
export function countSteps(total: number, onProgress?: (text: string) => void): (step: string) => void {
  const start = performance.now();
  let done = 0;
  return (step) => {
    const elapsed = (performance.now() - start) / 1000;
    const known = done > 0 && elapsed >= secondsBeforeEstimate;
    const left = known ? `, about ${roughly((elapsed / done) * (total - done))} left` : '';
    onProgress?.(`${++done} of ${total}${left}: ${step}`);
  };
}
