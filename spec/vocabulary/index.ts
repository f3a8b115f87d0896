/** The words of the trace language: every call, observation and internal step, with its arguments. */
export * from './calls';
export type { CallDeclaration, Parameter, ResultKind, Signature } from './declaration';
export * from './observations';
export * from '../words';
