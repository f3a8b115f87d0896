/** Every rule of the specification, by the name under which a model can replace it. */
import { abnormalRules } from '../calls/abnormal';
import { blockingRules } from '../calls/blocking';
import { deliveryRules } from '../calls/delivery';
import { execRules } from '../calls/exec';
import { exitRules } from '../calls/exit';
import { forkRules } from '../calls/fork';
import { groupRules } from '../calls/groups';
import { handleRules } from '../calls/handles';
import { memoryRules } from '../calls/memory';
import { mutexRules } from '../calls/mutexes';
import { pipeRules } from '../calls/pipes';
import { pseudoTerminalRules } from '../calls/pseudo-terminal';
import { realtimeRules } from '../calls/realtime';
import { recordLockRules } from '../calls/record-locks';
import { resumeRules } from '../calls/resume';
import { sigchldRules } from '../calls/sigchld';
import { signalRules } from '../calls/signals';
import { systemVRules } from '../calls/system-v';
import { terminalRules } from '../calls/terminal';
import { timeRules } from '../calls/times';
import { waitRules } from '../calls/wait';
import { addressSpaceRules } from '../consequences/address-space';
import { asynchronousIORules } from '../consequences/asynchronous-io';
import { childrenRules } from '../consequences/children';
import { controllingProcessRules } from '../consequences/controlling-process';
import { descriptorRules } from '../consequences/descriptors';
import { orphanedGroupRules } from '../consequences/orphaned-groups';
import { semaphoreRules } from '../consequences/semaphores';
import { statusRules } from '../consequences/status';
import { terminationRules } from '../consequences/termination';
import { tracingRules } from '../consequences/tracing';

const rules = {
  ...abnormalRules,
  ...blockingRules,
  ...deliveryRules,
  ...execRules,
  ...exitRules,
  ...forkRules,
  ...groupRules,
  ...handleRules,
  ...memoryRules,
  ...mutexRules,
  ...pipeRules,
  ...pseudoTerminalRules,
  ...realtimeRules,
  ...recordLockRules,
  ...resumeRules,
  ...sigchldRules,
  ...signalRules,
  ...systemVRules,
  ...terminalRules,
  ...timeRules,
  ...waitRules,
  ...addressSpaceRules,
  ...asynchronousIORules,
  ...childrenRules,
  ...controllingProcessRules,
  ...descriptorRules,
  ...orphanedGroupRules,
  ...semaphoreRules,
  ...statusRules,
  ...terminationRules,
  ...tracingRules,
};

type StandardRules = typeof rules;
// An interface, since each rule takes a world, which has rules.
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Rules extends StandardRules {}

export const standardRules: Readonly<Rules> = rules;
