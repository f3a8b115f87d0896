/** Tests of the first release that the selection no longer gives. Users' lists name them, so they stay, with today's arrows. */
import { parseAction } from '../../../traces/parse';
import type { Call } from '../../../traces/trace';
import type { Variant } from '../../../spec/variant';
import type { Entry } from './standard';

const onlyZombies = 'A fork B; B _exit 7; A waitid any WSTOPPED WNOHANG';
const removedSegment = 'A shmat M; A shm_rmid M; A shmat M';
const everywhere = {
  'terminal-stays-when-another-member-of-the-session-ends': 'A fork B; A ctty T; B _exit 7',
  'terminal-acquired-twice': 'A ctty T; A ctty T',
  'waiter-after-peek-served':
    'A fork B; A thread t; A waitid any WEXITED WNOWAIT; A.t waitid any WEXITED WNOWAIT; B _exit 7',
};

const byProfile: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  posix: { 'only-zombies-either-way': onlyZombies, 'removed-segment-either-way': removedSegment },
  linux: { 'only-zombies-echild': onlyZombies, 'removed-segment-usable': removedSegment },
};

export function releasedEntries({ layers: [profile] }: Variant): Entry[] {
  return Object.entries({ ...everywhere, ...byProfile[profile.name] }).map(([name, script]) => ({
    name,
    description:
      'Its name is from an earlier release; its arrows are from the present reading of the standard.',
    script: script.split('; ').map((call) => [parseAction(call) as Call]),
  }));
}
