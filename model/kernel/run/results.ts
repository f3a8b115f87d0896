/** From what a kernel's routine returns to what a trace shows. */
import { isObject } from '../../../traces/files/documents';
import { isErrno } from '../../../traces/keywords';
import type { Report } from '../../../spec/state';
import { calls, signals, type CallName, type Signal } from '../../../spec/vocabulary';
import type { Result } from '../../../spec/world';
import { Row } from './tables';
import { describe, type KernelMemory } from './memory';

const isSignal = (value: unknown): value is Signal => signals.includes(value as Signal);
const isProcess = (value: unknown): boolean => value instanceof Row && value.$level === 'process';

export function reportOf(memory: KernelMemory, given: unknown): Report | undefined {
  if (!isObject(given) || given instanceof Row || !isProcess(given.child)) return undefined;
  const { kind, value, signal } = given;
  const child = memory.slotOf(given.child, 'child');
  if (kind === 'exited' && Number.isInteger(value))
    return { child, kind, value: Number(value), signal: null };
  if ((kind === 'killed' || kind === 'stopped') && isSignal(signal)) return { child, kind, value: 0, signal };
  return kind === 'continued' ? { child, kind, value: 0, signal: null } : undefined;
}

type Form = readonly [wanted: string, read: (memory: KernelMemory, value: unknown) => Result | undefined];

const words = (...known: string[]): Form => [
  known.map((word) => `'${word}'`).join(', '),
  (_, value) => known.find((word) => word === value),
];

const forms: Readonly<Record<string, Form>> = {
  ok: words('ok'),
  eof: words('data', 'eof'),
  'yes-no': words('yes', 'no'),
  number: ['a whole number', (_, value) => (Number.isInteger(value) ? Number(value) : undefined)],
  name: [
    'a process, null',
    (memory, value) => (value === null || isProcess(value) ? memory.slotOf(value, 'it') : undefined),
  ],
  report: [
    "{ child, kind: 'exited', value }, { child, kind: 'killed', signal }, null",
    (memory, value) => (value === null ? null : reportOf(memory, value)),
  ],
  signals: [
    'an array of signals',
    (_, value) => (Array.isArray(value) && value.every(isSignal) ? value : undefined),
  ],
};

export function resultOf(memory: KernelMemory, call: CallName, value: unknown): Result {
  if (typeof value === 'string' && isErrno(value)) return value;
  const [wanted, read] = forms[calls[call].result];
  const result = read(memory, value);
  if (result !== undefined) return result;
  throw new TypeError(`${call} returned ${describe(value)}, but must return ${wanted} or an errno name`);
}
