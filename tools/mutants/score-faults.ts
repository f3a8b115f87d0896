/**
 * Counts the catalogued faults that random runs find without any other search.
 * Usage: score-faults.js [--seed S] [--runs R]
 */
import { parseArgs } from 'node:util';
import { check } from '../../model/api';
import { random } from '../../model/check/options';
import { faults } from '../../spec/faults';

const { values } = parseArgs({
  options: { seed: { type: 'string', default: '1' }, runs: { type: 'string', default: '1000' } },
});
const options = { scenarios: [random], seed: Number(values.seed), runs: Number(values.runs) };

let found = 0;
for (const { id } of faults) {
  const { counterexamples, searches } = check({ ...options, fault: id });
  const isFound = counterexamples.some(({ expected }) => !expected);
  const runs = searches.reduce((sum, search) => sum + (search.runs ?? 0), 0);
  if (isFound) found++;
  process.stdout.write(`${id} ${isFound ? 'is found in' : 'survives'} ${runs} runs\n`);
}
process.stdout.write(`random runs find ${found} of ${faults.length} faults\n`);
