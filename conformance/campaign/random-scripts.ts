/** Random scripts for a campaign, some with a race. */
import { scriptOf } from '../../traces/edits';
import { actionsOf, type Trace } from '../../traces/trace';
import { traitsOf } from '../../traces/traits';
import { portableScripts } from '../../model/random/portable';
import type { Variant } from '../../spec/variant';

export class RandomScripts {
  private readonly scripts: ReturnType<typeof portableScripts>;

  constructor(variant: Variant) {
    this.scripts = portableScripts(variant, { races: true });
  }

  /** Each script stands alone, so that a shard can make just its own. */
  nth(seed: number, number: number): Trace {
    const script = scriptOf(this.scripts.nth(seed, number).state.trace);
    // A C library may serve aio_read with a thread of its own, and then the script's last thread is not the last.
    if (!actionsOf(script).some((action) => traitsOf(action).ends === 'thread')) return script;
    const lines = script.lines.filter(({ actions }) =>
      actions.every((each) => traitsOf(each).family !== 'async-io'),
    );
    return { ...script, lines };
  }
}
