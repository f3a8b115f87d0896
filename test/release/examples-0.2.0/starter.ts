// A model of how your kernel ends a process. It starts as POSIX, and you write only what differs.
//
//   exitspec check --model THIS-FILE     is it still POSIX?
//   exitspec diff posix THIS-FILE        how does it differ?
//
// "exitspec clauses" names the rule behind each statement of the standard.
import { defineModel, flag, processState } from 'exitspec';

// State of your kernel's own, here for each process. Rules must keep nothing in ordinary variables.
const kernel = processState({ suspended: flag() });

export default defineModel({
  name: 'my-kernel',
  extends: 'posix',
  state: [kernel],

  // The options that you take where POSIX leaves a choice. "exitspec ambiguities" lists them.
  fix: {
    'nocldwait-sigchld': 'sent',
    'semadj-range': 'clamp',
  },

  // These steps of a termination come in this order. Those not listed may come at any time.
  teardown: ['descriptors', 'record-locks', 'children', 'status', 'sigchld', 'waiters'],

  // Each rule here replaces the one of the same name, which it can still call through `posix`.
  rules: (posix) => ({
    stopProcess(world, process, signal) {
      kernel(process).suspended = true;
      posix.stopProcess(world, process, signal);
    },

    continueProcess(world, process) {
      kernel(process).suspended = false;
      posix.continueProcess(world, process);
    },

    // The group has just lost its last link to the outside, and has a stopped member.
    oweSignals(world, group) {
      for (const member of world.membersOf(group)) {
        // For a first counterexample, spare the running members: make this test `!== 'stopped'`.
        if (member.life === 'zombie') continue;
        member.owedHangup = true;
        member.owedContinue = true;
      }
    },
  }),

  // What your kernel promises beyond POSIX. The standard's properties are checked as well.
  properties: [
    {
      id: 'stops-are-recorded',
      description: 'A stopped process is marked as suspended.',
      premise: 'a process is stopped',
      always(world, check) {
        for (const process of world.processes) {
          if (process.life !== 'stopped') continue;
          check.reached();
          if (!kernel(process).suspended) check.fail(`${process} is stopped, but not marked`);
        }
      },
    },
  ],
});
