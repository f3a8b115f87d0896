/** A made-up result of `conform --json`, for the code that presents such results. */
function madeUpResult(changes = {}) {
  return JSON.stringify({
    format: 'exitspec-conform',
    version: 1,
    verdict: 'fails',
    system: { target: 'command', description: 'Toy <b>kernel</b>' },
    plan: { variant: 'posix', flags: [], suite: true, files: [], runs: 0, seed: 1, repeats: 1, digest: '' },
    findings: [
      {
        id: 'status "cut"',
        clause: 'status-full-value',
        kind: 'forbidden',
        recurs: 'sometimes',
        message: '<img src=x onerror=alert(1)>',
        readings: [],
        trace: 'A fork B\nB _exit 256\nA waitid B WEXITED -> B exited 0\n',
        length: 3,
        minimal: true,
        origin: 'suite',
        count: 1,
      },
    ],
    fixed: [],
    clauses: [
      { id: 'status-full-value', verdict: 'deviates', traces: 0, findings: ['status "cut"'] },
      { id: 'status-low-byte', verdict: 'conforms', traces: 1, findings: [] },
      { id: 'zombie', verdict: 'unstable', traces: 1, findings: [] },
    ],
    openPoints: [
      { id: 'semadj-range', verdict: 'taken', option: 'skip', ruledOut: ['clamp'] },
      { id: 'existing-zombie', verdict: 'varies', ruledOut: ['kept', 'discarded'] },
      { id: 'exit-256', verdict: 'undecided', ruledOut: [] },
    ],
    totals: { traces: 2, planned: 2, runs: 2, unsupported: 0, shortened: 0, unjudged: 0 },
    seconds: 0,
    ...changes,
  });
}

module.exports = { madeUpResult };
