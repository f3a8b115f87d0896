/**
 * Measures the agent on a target. `speed` counts the traces that it runs in a second. `replay` runs the recorded
 * traces of Linux again, and counts those whose results differ or vary.
 *
 *   node dist/tools/bench/agent.js speed|replay [--target NAME | --command TEXT] [--no-proc] [--runs N] [--every N]
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { compileAgent, openTarget, type Target } from '../../conformance/targets';
import { formatAction } from '../../traces/format';
import { parseTrace } from '../../traces/parse';
import { actionsOf, type Trace } from '../../traces/trace';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    target: { type: 'string' },
    command: { type: 'string' },
    'no-proc': { type: 'boolean' },
    runs: { type: 'string', default: '1' },
    every: { type: 'string', default: '1' },
  },
});

const folder = join(__dirname, '../../../test/cases/linux');
const cases = readdirSync(folder)
  .filter((file, index) => file.endsWith('.trace') && index % Number(values.every) === 0)
  .map((file) => ({ file, trace: parseTrace(readFileSync(join(folder, file), 'utf8'), file) }));

const print = (text: string) => process.stdout.write(`${text}\n`);

/** Cuts the trace after its eighth call. A trace with fewer calls gives nothing. */
function firstEightCalls(trace: Trace): Trace[] {
  let calls = 0;
  const last = trace.lines.findIndex((line) => line.actions[0]?.kind === 'call' && ++calls === 8);
  return last < 0 ? [] : [{ ...trace, lines: trace.lines.slice(0, last + 1) }];
}

async function speed(target: Target): Promise<void> {
  const traces = cases.flatMap(({ trace }) => firstEightCalls(trace));
  for (let run = 0; run < Number(values.runs); run++) {
    const start = performance.now();
    for (const trace of traces) await target.run(trace);
    const rate = (traces.length * 1000) / (performance.now() - start);
    print(`${traces.length} traces of eight calls: ${rate.toFixed(1)} a second`);
  }
}

async function replay(target: Target): Promise<void> {
  let [differing, varying] = [0, 0];
  for (const { file, trace } of cases) {
    const expected = actionsOf(trace);
    const seen = new Map<string, string | undefined>();
    for (let run = 0; run < Number(values.runs); run++) {
      const { recorded, ending } = await target.run(trace);
      const actions = actionsOf(recorded);
      const odd = actions.find(({ result }, index) => result !== (expected[index].result ?? result));
      const difference = odd ? formatAction(odd) : ending.kind === 'completed' ? undefined : ending.kind;
      seen.set(actions.map(formatAction).join('\n'), difference);
    }
    const differences = [...seen.values()];
    if (seen.size > 1) varying++;
    else if (differences[0]) differing++;
    else continue;
    print(`${file} ${seen.size > 1 ? 'varies' : 'differs'}: ${differences.filter(Boolean).join('; ')}`);
  }
  print(
    `${cases.length} traces: ${differing} differ from the recording in the same way each time, ${varying} vary`,
  );
}

async function main(): Promise<void> {
  const command = values['no-proc'] ? `"${await compileAgent()}" --no-proc` : values.command;
  const target = await openTarget({ target: values.target, command });
  try {
    print(target.description);
    await (positionals[0] === 'replay' ? replay : speed)(target);
  } finally {
    await target.close();
  }
}

void main();
