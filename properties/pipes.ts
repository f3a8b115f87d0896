/** What a pipe's readers and writers see of each other's end. */
import type { Property } from './property';
import { lives, named, wasSent } from './terms';

export const writeNeedsAReader: Property = {
  id: 'write-needs-a-reader',
  description: 'A write to a pipe gives EPIPE, with SIGPIPE, exactly if no process has it open for reading.',
  clauses: ['broken-pipe'],
  premise: 'a pipe without a reader is written',
  needs: ['write.w'],
  watches: { steps: ['write.w'] },
  afterStep(step, check) {
    const { process, before, result } = step;
    const pipe = named(step.world.pipes, step);
    const { index } = pipe;
    if (!step.earlier(process).pipes[index].write) return;
    const hasReader = before.processes.some(({ pipes }) => pipes[index].read);
    const readGoesOn =
      before.pipes[index].abandonedReads > 0 ||
      before.processes.some(
        ({ pipes, threads }) => pipes[index].reading || threads.some(({ blockedIn }) => blockedIn === 'read'),
      );
    if (!hasReader) check.reached();
    if (hasReader ? result !== 'ok' : result !== 'EPIPE' && !readGoesOn)
      check.fail(`${pipe} has ${hasReader ? 'a' : 'no'} reader, but the write of ${process} gives ${result}`);
    if ((result === 'EPIPE') !== wasSent(step, process, 'SIGPIPE'))
      check.fail(
        `the write gives ${result}, but ${process} is ${result === 'EPIPE' ? 'not ' : ''}sent SIGPIPE`,
      );
  },
};

export const dataOutlivesWriter: Property = {
  id: 'data-outlives-writer',
  description:
    'Only a write adds a byte to a pipe, and only a read takes one. A read finds data exactly if there is some.',
  clauses: ['pipe-data-kept'],
  premise: 'a byte is read from a pipe that has no living writer',
  needs: ['write.w'],
  afterStep(step, check) {
    const reads = step.events.flatMap((event) => {
      if (event.kind !== 'returned') return [];
      const { blockedIn, awaited } = step.earlier(event.process).threads[event.thread.index];
      return blockedIn === 'read' ? [{ index: awaited, result: event.result }] : [];
    });
    if (step.name === 'read')
      reads.push({ index: named(step.world.pipes, step).index, result: step.result! });
    for (const pipe of step.world.pipes) {
      const earlier = step.before.pipes[pipe.index];
      // An asynchronous read takes its byte without a result.
      if (earlier.abandonedReads > 0 || step.before.processes.some(({ pipes }) => pipes[pipe.index].reading))
        continue;
      const results = reads.filter(({ index }) => index === pipe.index).map(({ result }) => result);
      const taken = results.filter((result) => result === 'data').length;
      const written = Number(
        step.name === 'write.w' && step.result === 'ok' && named(step.world.pipes, step) === pipe,
      );
      if (taken > 0 && !step.world.processes.some((each) => lives(each) && each.pipes[pipe.index].write))
        check.reached();
      const due = earlier.bytes + written - taken;
      const isOpen = step.world.processes.some(({ pipes }) => pipes[pipe.index].read);
      if (pipe.bytes !== due && isOpen) check.fail(`${pipe} holds ${pipe.bytes} bytes, not ${due}`);
      if (due > 0 && (results.includes('eof') || results.includes('blocks')))
        check.fail(`a read misses the data in ${pipe}`);
    }
  },
};
