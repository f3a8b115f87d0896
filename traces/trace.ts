/** What a trace is. */
import {
  calls,
  internalSteps,
  observations,
  type CallName,
  type InternalName,
  type ObservationName,
  type Signature,
} from '../spec/vocabulary';

export type Mode = 'settled' | 'unsettled' | 'stepwise';

/**
 * Arguments and results are words in one spelling, so that equal means the same string: numbers are
 * decimal, flags follow the signature's order, sets are sorted, and an empty set is `none`.
 */
interface Words {
  args: string[];
  /** Absent where the line has no arrow. */
  result?: string;
}

export interface Call extends Words {
  kind: 'call';
  /** `P` or `P.t`. */
  actor: string;
  name: CallName;
}

export interface Observation extends Words {
  kind: 'observation';
  /** Only `returns` has one. */
  actor?: string;
  name: ObservationName;
}

export interface InternalStep extends Words {
  kind: 'internal';
  name: InternalName;
}

export interface Settle extends Words {
  kind: 'settle';
  name: 'settle';
}

export type Action = Call | Observation | InternalStep | Settle;

export interface Line {
  /** Several actions are calls that race. A line with none holds only a comment. */
  actions: Action[];
  /** The text after `#`. */
  comment?: string;
  /** Where it stood in its file, counted from 1. */
  number?: number;
}

export interface Trace {
  mode: Mode;
  lines: Line[];
}

export const settle: Settle = { kind: 'settle', name: 'settle', args: [] };

export function signatureOf(action: Action): Signature {
  if (action.kind === 'call') return calls[action.name];
  if (action.kind === 'observation') return observations[action.name];
  return action.kind === 'internal' ? internalSteps[action.name] : { parameters: [], result: 'nothing' };
}

export function actionsOf(trace: Trace): Action[] {
  return trace.lines.flatMap((line) => line.actions);
}

/** Length counts calls, not internal steps or observations. */
export function lengthOf(trace: Trace): number {
  return actionsOf(trace).filter((action) => action.kind === 'call').length;
}

/** It needs an order of steps that no program can force. */
export function isRacy({ mode, lines }: Trace): boolean {
  return mode !== 'settled' || lines.some(({ actions }) => actions.length > 1);
}

/** The number that a line has in its file. */
export const lineNumber = ({ lines, mode }: Trace, position: number): number =>
  lines[position].number ?? position + 1 + Number(mode !== 'settled');
