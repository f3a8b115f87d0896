/** The mutants that no trace can show, among those sampled so far, by reason. They are model-labelled. */

// prettier-ignore
const byReason: Record<string, readonly string[]> = {
  'it takes fewer of the choices that POSIX leaves open, and no other': [
    'offerInheritedStatus-negate-condition-869b7f', 'offerInheritedStatus-drop-condition-7aae51',
    'offerInheritedStatus-negate-condition-7d4063-if-thread-owner-parent-nocldwait', 'keepsIgnoredSignal-drop-condition-5afc64',
    'deliverBeforeReturn-drop-condition-3e379a', 'forgetForeground-drop-condition-62fead', 'deliverSignal-drop-condition-3d12d6',
    'inheritZombie-negate-condition-e75741-if-adopter-pending', 'close-negate-condition-afd638', 'mayPassOverOthers-swap-value-3cc5af',
    'noticesSigchld-negate-condition-ed27cc-if-parent-threaded', 'wakeWaiters-drop-statement-ec24ca-if-thread-owner-adopted',
    'waitsFor-swap-flag-f8ecba', 'closeDescriptors-swap-value-3cc5af', 'closeDescriptors-swap-operator-f1faa0',
    'hasReader-swap-operator-d9b600', 'regroup-drop-statement-29388b-if-process-parent-threaded',
    'leaveWaitersAsleep-stop-loop-c7ca0f-if-child-blocked',
  ],
  'I/O may be cancelled or not, and may hold the exit back or not': [
    'abandonIO-drop-statement-9bdf19-if-write-owner-exited', 'abandonIO-negate-condition-56862f-if-dying-parent-threaded',
    'abandonIO-drop-statement-2ded91-if-ends-owner-pending', 'abandonIO-stop-loop-f506b4-if-dying-exited',
    'abandonIO-stop-loop-ac60c0-if-dying-parent-nocldwait', 'abandonIO-swap-operator-159da5', 'hasOutstandingIO-negate-condition-e2e1df',
    'abandonRead-drop-statement-3d5289-if-ends-owner-blocked', 'settleIO-negate-condition-462e43-if-ends-owner-zombie-child',
  ],
  'its condition cannot hold there': [
    'inheritResources-stop-loop-66181a-if-child-continued', 'inheritResources-stop-loop-c2f1b5-if-parent-stopped',
    'inheritResources-stop-loop-d8878d-if-child-zombie', 'boot-drop-statement-92bc77-if-first-threaded',
    'reapByInit-drop-statement-d69da3-if-init-parent-stopped', 'endLifetime-negate-condition-e341b8-if-zombie-handler',
    'applySemadj-negate-condition-9b5ba4-if-adjustment-owner-pending', 'ctty-negate-condition-a8f19b-if-caller-owner-follower',
    'block-negate-condition-4260c3-if-caller-owner-exited', 'terminalOf-stop-loop-0094ff-if-leader-parent-waits',
    'interruptCall-negate-condition-ca288e-if-thread-owner-zombie', 'interruptCall-drop-statement-a48280-if-thread-owner-zombie',
    'dropImage-drop-statement-d5dd3b-if-mapping-owner-stopped',
  ],
  'it changes only what nothing reads again, or wakes a thread for nothing': [
    'terminate-drop-statement-e6668e-if-process-blocked', 'reportStatus-swap-flag-e11328',
    'removeProcess-drop-statement-e053d7-if-process-parent-nocldwait', 'raiseSigpipe-drop-statement-fdd16f', 'wakeWaiters-swap-process-2d21e3',
    'freeMutex-swap-operator-e5dc91',
  ],
  'a model that replaces its rule has the usual semaphore limits, and never gets there': ['isWithin-drop-condition-c1ebab'],
  'it acts only in the 2024 edition, and the check is of 2017': ['terminate-swap-process-70eff4', 'resetHandlers-swap-flag-3d4925'],
};

export const equivalentMutants: ReadonlySet<string> = new Set(Object.values(byReason).flat());
