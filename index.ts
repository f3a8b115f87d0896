/** The public API. All that is exported here is kept working in every later release. */

// Writing a model.
export { defineModel } from './model/semantics/model';
export { flag, integer, oneOf, setOf } from './spec/declare/fields';
export { isAlive, processReference, processState } from './spec/state';
export { worldState } from './spec/world';
export type { Model } from './model/semantics/model';
export type { Scenario } from './model/semantics/scenarios/scenario';
export type { Check, Property, Transition } from './properties/property';
export type { Deviation } from './spec/layer';
export type { Rules } from './spec/variant/rules';
export type { Group, Process, Thread } from './spec/state';
export type { Signal } from './spec/vocabulary';
export type { World } from './spec/world';

// Writing a kernel as sequential code.
export { defineKernel, type ChildReport, type Kernel, type WaitOptions } from './model/kernel/run/kernel';
export {
  acquire,
  anyOf,
  endThread,
  panic,
  preempt,
  release,
  runHandler,
  sleep,
  startThread,
  until,
  wakeThread,
  wakeup,
} from './model/kernel/primitives';
export { kernelTables, lock, processList, type Lock } from './model/kernel/run/tables';

// Checking one, from a test of your own.
export { check, diff, type CheckOptions, type DiffOptions } from './model/api';
export type { CheckReport } from './model/check/report';
export type { DiffReport } from './model/refinement/diff-report';

// Traces.
export { InputError, NoVerdictError } from './spec/errors';
export { formatTrace, oracle, parseTrace, type Recipe } from './model/api';
export type { Trace } from './traces/trace';
export type { Judgement } from './model/oracle/judge';

// Testing a simulator of your own with fast-check.
export { scripts, type ScriptOptions } from './model/api';
