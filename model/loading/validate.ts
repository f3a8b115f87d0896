/** Model files are not type-checked as they load, so their shape is checked here. */
import { isObject } from '../../traces/files/documents';
import { clauseIds } from '../../spec/clauses';
import { InputError } from '../../spec/errors';
import { unknownName } from '../../spec/suggest';
import { callNames, calls, features, signals } from '../../spec/vocabulary';
import type { Kernel } from '../kernel/run/kernel';
import { Schema } from '../kernel/run/tables';
import type { Model } from '../semantics/model';

type Test = (value: unknown, where: string) => void;

const is =
  (wanted: string, passes: (value: unknown) => boolean): Test =>
  (value, where) => {
    if (!passes(value)) throw new InputError(`${where} must be ${wanted}`);
  };

const optional =
  (test: Test): Test =>
  (value, where) => {
    if (value !== undefined) test(value, where);
  };

const listOf =
  (test: Test): Test =>
  (value, where) => {
    is('an array', Array.isArray)(value, where);
    (value as unknown[]).forEach((item, at) => test(item, `${where}[${at}]`));
  };

const shape =
  (fields: Record<string, Test>): Test =>
  (value, where) => {
    is('an object', isObject)(value, where);
    const unknown = Object.keys(value as object).find((field) => !Object.hasOwn(fields, field));
    if (unknown !== undefined) throw unknownName(`field of ${where}`, unknown, Object.keys(fields));
    for (const [field, test] of Object.entries(fields))
      test((value as Record<string, unknown>)[field], `${where}.${field}`);
  };

const text = is('a string', (value) => typeof value === 'string');
const id = is(
  'a name of letters, digits and hyphens',
  (value) => typeof value === 'string' && /^\w[\w-]{0,63}$/.test(value),
);
const code = is('a function', (value) => typeof value === 'function');
const upTo = (most: number): Test =>
  is(
    `a whole number from 1 to ${most}`,
    (value) => Number.isInteger(value) && Number(value) >= 1 && Number(value) <= most,
  );
const rules = is(
  'an object of rules, or a function that gives one',
  (value) => isObject(value) || typeof value === 'function',
);
const state = optional(
  listOf(
    is('made by processState or worldState', (value) => typeof value === 'function' && 'fields' in value),
  ),
);
const clause: Test = (value, where) => {
  if (!(clauseIds as unknown[]).includes(value))
    throw unknownName(`clause in ${where}`, String(value), clauseIds);
};

export const lacks: readonly string[] = [
  ...features,
  ...callNames,
  ...signals,
  ...callNames.flatMap((name) => calls[name].flags ?? []),
].filter((word) => word !== 'processes');
const lack: Test = (value, where) => {
  if (!(lacks as unknown[]).includes(value))
    throw unknownName(`family, call, flag or signal in ${where}`, String(value), lacks);
};

const property: Test = (value, where) => {
  const checks = {
    always: optional(code),
    whenSettled: optional(code),
    afterStep: optional(code),
    owed: optional(code),
  };
  shape({
    id,
    description: text,
    clauses: optional(listOf(clause)),
    premise: optional(text),
    state,
    ...checks,
  })(value, where);
  is(`given one of ${Object.keys(checks).join(', ')}`, (fields) =>
    Object.keys(checks).some((name) => (fields as Record<string, unknown>)[name]),
  )(value, where);
};

export const mostScenarioProcesses = 12;

const modelFields: Record<string, Test> = {
  name: is('a name on one line', (value) => typeof value === 'string' && /^.+$/.test(value)),
  extends: optional((value, where) => typeof value === 'string' || model(value, where)),
  fix: optional(is('an object', isObject)),
  teardown: optional(
    listOf((value, where) => typeof value === 'string' || shape({ name: id, run: code })(value, where)),
  ),
  state,
  rules: optional(rules),
  unsupported: optional(listOf(lack)),
  deviations: optional(listOf(shape({ id, description: text, clause, breaks: listOf(text), state, rules }))),
  properties: optional(listOf(property)),
  scenarios: optional(
    listOf(
      shape({
        id,
        description: text,
        processes: upTo(mostScenarioProcesses),
        threads: optional(upTo(8)),
        maxCalls: (value, where) => value === Infinity || upTo(1000)(value, where),
        calls: listOf(text),
        liveness: optional(is('true or false', (value) => typeof value === 'boolean')),
      }),
    ),
  ),
};

const model: Test = (value, where) => {
  if (isObject(value) && 'tables' in value) {
    throw new InputError(
      where === 'model'
        ? 'a kernel from defineKernel is compiled as it loads, so give the path of its file'
        : `${where} cannot be a kernel from defineKernel; write defineKernel({ ...other, … })`,
    );
  }
  shape(modelFields)(value, where);
};

const recordOf =
  (key: Test, test: Test): Test =>
  (value, where) => {
    is('an object', isObject)(value, where);
    for (const [name, item] of Object.entries(value as object)) {
      key(name, `"${name}" in ${where}`);
      test(item, `${where}.${name}`);
    }
  };

const kernel: Test = shape({
  ...Object.fromEntries(
    ['name', 'fix', 'unsupported', 'deviations', 'scenarios'].map((field) => [field, modelFields[field]]),
  ),
  extends: optional(
    is(
      "a profile's name; to vary a kernel, write defineKernel({ ...other, … })",
      (value) => typeof value === 'string',
    ),
  ),
  tables: is('made by kernelTables', (value) => Schema.of(value) !== undefined),
  boot: code,
  stateOf: code,
  calls: recordOf(text, optional(code)),
  signals: optional(listOf(is('a signal, or null', (value) => [null, ...signals].includes(value as null)))),
  trap: optional(shape({ when: code, run: code })),
  invariants: optional(recordOf(id, code)),
});

export function validateKernel(value: unknown): Kernel {
  kernel(value, 'kernel');
  return value as Kernel;
}

export function validateModel(value: unknown): Model {
  model(value, 'model');
  return value as Model;
}
