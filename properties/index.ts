/** The standard properties, in the order in which they are listed. */
import { ioCompletesSilently } from './asynchronous-io';
import { exitRunsHandlers, othersSurvive, terminationRunsNothing, wholeProcessEnds } from './ending';
import { hungUpGroupResumes, inheritedZombieReaped, terminationFinishes, waitersReturn } from './liveness';
import { locksExclusive, otherLocksUnaffected } from './locks';
import { orphanedGroupsResumed } from './orphaned-groups';
import type { Property } from './property';
import { releases } from './released';
import {
  fullValueReported,
  lowByteReported,
  sigchldSent,
  siginfoTellsTheEnding,
  waitClearsSigchld,
  waitResultsSound,
  zombieIsAChild,
} from './reports';
import { segmentIdRemoved } from './segments';
import { semadjApplied, unnamedSemaphoresDestroyed } from './semaphores';
import { orphansIgnoreSigtstp, signalsAct } from './signals';
import { statusOnlyViaWait, statusTellsTheEnding, zombieUnlessRefused } from './status';
import { noOrphanedStoppedGroup } from './stranded';
import { childrenInherited, childStartsClean, groupsWithinSessions, zombieIsAProcess } from './structure';
import { foregroundHungUp, foregroundWithinSession, terminalFollowsLeader } from './terminal';

export const standardProperties: readonly Property[] = [
  orphanedGroupsResumed,
  statusOnlyViaWait,
  otherLocksUnaffected,
  noOrphanedStoppedGroup,

  statusTellsTheEnding,
  zombieUnlessRefused,
  lowByteReported,
  fullValueReported,
  siginfoTellsTheEnding,
  waitResultsSound,
  zombieIsAChild,
  sigchldSent,
  waitClearsSigchld,
  terminationRunsNothing,
  exitRunsHandlers,
  wholeProcessEnds,
  othersSurvive,
  foregroundHungUp,
  ...releases,
  semadjApplied,
  unnamedSemaphoresDestroyed,
  ioCompletesSilently,

  childrenInherited,
  groupsWithinSessions,
  terminalFollowsLeader,
  foregroundWithinSession,
  childStartsClean,
  zombieIsAProcess,
  locksExclusive,
  segmentIdRemoved,
  signalsAct,
  orphansIgnoreSigtstp,

  terminationFinishes,
  ...waitersReturn,
  inheritedZombieReaped,
  hungUpGroupResumes,
];
