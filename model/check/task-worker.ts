/** The entry of a thread that makes random runs and comparisons. */
import { branchesOf } from '../semantics/probes';
import { buildVariant } from '../loading/recipe';
import { serveTasks } from '../engine/task-pool';
import type { CheckOptions } from './options';
import { passesOf } from './pass';
import { endsTheCheck, performer } from './tasks';

export interface TaskRecipe {
  readonly options: CheckOptions;
  /** The shared array in which every thread marks the branches of the model that it reaches. */
  readonly reached: Uint8Array | undefined;
}

serveTasks(({ options, reached }: TaskRecipe) => {
  const variant = buildVariant(options);
  branchesOf(variant)?.share(reached!);
  return performer(passesOf(variant, options));
}, endsTheCheck);
