/** The standard properties, in the order in which they are listed. */
import { ioCompletesSilently } from './asynchronous-io';
import {
  endsByOwnSignal,
  exitRunsHandlers,
  othersSurvive,
  terminationRunsNothing,
  wholeProcessEnds,
} from './ending';
import { execFixesGroup, execKeepsAndDrops } from './exec';
import { hungUpGroupResumes, inheritedZombieReaped, terminationFinishes, waitersReturn } from './liveness';
import { lockedPagesBusy, locksExclusive, mutexRecovered, otherLocksUnaffected } from './locks';
import { orphanedGroupsResumed } from './orphaned-groups';
import { dataOutlivesWriter, writeNeedsAReader } from './pipes';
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
import { eintrNeedsAHandler, orphansIgnoreSigtstp, signalsAct } from './signals';
import { statusOnlyViaWait, statusTellsTheEnding, zombieUnlessRefused } from './status';
import { noOrphanedStoppedGroup } from './stranded';
import { childrenInherited, childStartsClean, groupsWithinSessions, zombieIsAProcess } from './structure';
import { foregroundHungUp, foregroundWithinSession, masterHangsUp, terminalFollowsLeader } from './terminal';
import { timesFollowWaits } from './times';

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
  endsByOwnSignal,
  writeNeedsAReader,
  dataOutlivesWriter,
  masterHangsUp,
  timesFollowWaits,
  mutexRecovered,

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
  eintrNeedsAHandler,
  execKeepsAndDrops,
  execFixesGroup,
  lockedPagesBusy,

  terminationFinishes,
  ...waitersReturn,
  inheritedZombieReaped,
  hungUpGroupResumes,
];
