/**
 * Lipton's reduction: steps of one thread are merged where no other thread could tell that it ran between them.
 * An acquire can be delayed past any step of another thread (a right mover), a release can be brought forward
 * (a left mover), and an access under the field's lock can do both, since observers and conditions wait for that
 * lock too. So a merged step is at most one acquire, then one stretch that other threads could notice, and then
 * releases. It never passes a second acquire, so no deadlock is lost.
 */
import type { Point } from './context';

/** A loop that touches nothing must still end its step. */
const mostMerged = 32;

export class Merging {
  isOn = false;
  /** How many unmerged steps the last step stood for. */
  steps = 0;
  /**
   * `idle`: the step has done nothing that others could notice. `holding`: it has only taken a lock. `acted`: it is
   * in its one noticeable stretch. `trailing`: it has passed a pause since, and may do nothing more that is noticeable.
   */
  private phase: 'idle' | 'holding' | 'acted' | 'trailing' = 'idle';

  begin(isIdle: boolean): void {
    this.phase = isIdle ? 'idle' : 'acted';
    this.steps = 0;
  }

  acquire(): void {
    if (this.phase === 'idle') this.phase = 'holding';
  }

  release(): void {
    if (this.phase !== 'trailing') this.phase = 'acted';
  }

  /** Comes before an action that others could notice. If it gives false, the step ends at the last pause that it passed. */
  act(): boolean {
    if (this.phase === 'trailing') return false;
    this.phase = 'acted';
    return true;
  }

  /** Whether the thread goes on past a point at which another could run. */
  passes(point: Point, isEnabled?: () => boolean): boolean {
    if (++this.steps >= mostMerged || !this.isOn) return false;
    const { phase } = this;
    switch (point) {
      case 'free':
        if (phase === 'acted') this.phase = 'trailing';
        return true;
      case 'acquire':
      case 'until':
        return phase === 'idle' && isEnabled!();
      case 'sleep':
      case 'wakeup':
      case 'wakeThread':
        return phase === 'idle' || phase === 'holding';
      default:
        return false;
    }
  }
}
