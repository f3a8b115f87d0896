// Bugs that real kernels have had, each as narrowly as its report allows.
const when = (rule, applies, instead) => (posix) => ({
  [rule]: (world, ...args) =>
    applies(world, ...args) ? instead(world, ...args) : posix[rule](world, ...args),
});
const waitGives = (change) => (posix) => ({
  wait: (world, caller, request) => change(posix.wait(world, caller, request), request, caller, world),
});
const nothing = () => {};
const childrenOf = (world, caller) => world.childrenOf(caller.owner);

const fieldBugs = {
  'adopter-not-woken': when('inheritZombie', (world, _, adopter) => adopter === world.init, nothing),
  'kill-zombie-hangs': when(
    'kill',
    (_, __, target, signal) => target.life === 'zombie' && signal !== null,
    () => 'blocks',
  ),
  'killpg-zombies-eperm': when(
    'killpg',
    (world, _, group, signal) =>
      signal !== null &&
      world.membersOf(group).length > 0 &&
      world.membersOf(group).every(({ life }) => life === 'zombie'),
    () => 'EPERM',
  ),
  'never-echild': when(
    'wait',
    (world, caller, { call }) => call === 'wait' && childrenOf(world, caller).length === 0,
    () => 'blocks',
  ),
  'second-thread-echild': when(
    'wait',
    (_, caller, { call }) => caller.index > 0 && call === 'waitid',
    () => 'ECHILD',
  ),
  'sigkill-spares-stopped': when(
    'canTakeSignal',
    (_, { life }) => life === 'stopped',
    () => false,
  ),
  'spurious-eintr': waitGives((result, { call, child }) =>
    result === 'blocks' && call === 'waitpid' && child ? 'EINTR' : result,
  ),
  'waitid-loses-signal': waitGives((result, { call }) =>
    call === 'waitid' && result?.kind === 'killed' ? { ...result, signal: null } : result,
  ),
  'wnohang-no-echild': waitGives((result, { noHang, child }) =>
    result === 'ECHILD' && noHang && !child ? null : result,
  ),
  'wnohang-other-zombie': waitGives((result, { child }, caller, world) =>
    result === null && child && childrenOf(world, caller).some(({ life }) => life === 'zombie')
      ? 'blocks'
      : result,
  ),
  'wnohang-refused': when(
    'wait',
    (_, __, { noHang }) => noHang,
    () => 'EINVAL',
  ),
  'nocldstop-of-the-child': (posix) => ({
    stopProcess(world, process, signal) {
      const { parent } = process;
      const own = parent.noChildStop;
      parent.noChildStop = own && process.noChildStop;
      posix.stopProcess(world, process, signal);
      parent.noChildStop = own;
    },
  }),
  'setpgid-to-no-group': when(
    'setpgid',
    (world, { owner }, target, group) =>
      target.parent === owner &&
      target.session === owner.session &&
      group !== target &&
      world.membersOf(group).length === 0,
    () => 'ok',
  ),
  'killpg-misses-joiner': when(
    'killpg',
    (world, _, group, signal) => signal !== null && group.group === group,
    (world, _, group, signal) => {
      for (const member of world.membersOf(group))
        if (member === group || member.parent.group === group || member.parent === world.init)
          world.send(member, signal);
      return 'ok';
    },
  ),
  'siginfo-has-the-raw-status': (posix) => ({
    reportedValue: (world, value, channel) =>
      posix.reportedValue(world, value, channel) << (channel === 'siginfo' ? 8 : 0),
  }),
  'sigkill-after-first-thread': when(
    'generateSignal',
    (_, target, signal) => signal === 'SIGKILL' && target.life === 'running' && !target.threads[0].exists,
    nothing,
  ),
};

module.exports = { fieldBugs };
