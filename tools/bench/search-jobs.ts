/**
 * Searches every state of the job-control model: `search-jobs.js PROCESSES JOBS [symmetry]`. The search's worker
 * threads run this file too.
 */
import { isMainThread } from 'node:worker_threads';
import { Search } from '../../model/engine/search';
import { serve } from '../../model/engine/worker-pool';
import { jobControl } from './jobs';

if (isMainThread) {
  const [processes, jobs] = process.argv.slice(2, 4).map(Number);
  const search = new Search(jobControl(processes), {
    symmetry: process.argv[4] === 'symmetry',

    pool: { jobs, script: __filename, recipe: processes },
  });
  while (!search.exhausted) search.advance();
  if (search.found.size > 0) throw new Error('the invariant is broken');
  process.stdout.write(`${JSON.stringify({ states: search.states, transitions: search.transitions })}\n`);
} else {
  serve(jobControl);
}
