/** Wraps a kernel as a layer of a variant. The layer runs the kernel's code in place of the specification's rules. */
import { InputError } from '../../spec/errors';
import { unknownName } from '../../spec/suggest';
import { Variant } from '../../spec/variant';
import {
  callNames,
  calls,
  families,
  signals,
  stopSignals,
  wordFor,
  type CallName,
} from '../../spec/vocabulary';
import type { World } from '../../spec/world';
import type { Model } from '../semantics/model';
import type { CallStack } from './code/call-stack';
import type { Kernel } from './run/kernel';
import { kernelProperties } from './properties';
import { contexts } from './run/context';
import { Processor } from './run/processor';
import { programKey, type Program, type Routine } from './run/program';
import { KernelInterpreter } from './run/steps';
import { kernelScenarios } from './scenarios';
import { Dictionary } from './run/values';
import { RaceSearch } from './search/races';
import { Schema } from './run/tables';

/**
 * Whether a kernel can implement the call. That excludes the C library's functions, and calls that need more than a
 * result: a new process image, a hardware fault or a device.
 */
const isKernelCall = (name: CallName): boolean => {
  const { family, registers, modelOnly } = calls[name];
  return !registers && !modelOnly && !['exec', 'abnormal', 'async-io'].includes(family);
};

const routineFor = (name: CallName): CallName => (calls[name].ends === 'process' ? 'exit' : name);

const writableCalls = [...new Set(callNames.filter(isKernelCall).map(routineFor))];

function unsupportedBy(kernel: Kernel, served: ReadonlyMap<CallName, number>): string[] {
  const taken = kernel.signals ?? [...signals, null];
  const missing = families.filter(
    (family) => ![...served.keys()].some((name) => calls[name].family === family),
  );
  return [
    ...missing,
    ...callNames.filter((name) => !served.has(name) && !missing.includes(calls[name].family)),
    ...[...signals, null].filter((signal) => !taken.includes(signal)).map((signal) => signal ?? '0'),
    ...(missing.includes('signals') || !stopSignals.some((signal) => taken.includes(signal))
      ? ['job-control']
      : []),
    ...(kernel.unsupported ?? []),
  ];
}

function programFor(kernel: Kernel, stack: CallStack): Program {
  const written = Object.entries(kernel.calls).filter(([, run]) => run !== undefined) as [
    CallName,
    Routine['run'],
  ][];
  for (const [name] of written)
    if (!writableCalls.includes(name)) throw unknownName('call of a kernel', name, writableCalls);
  const names = written.map(([name]) => name);
  if (
    !names.includes('fork') ||
    !names.includes('exit') ||
    !names.some((name) => calls[name].result === 'report')
  )
    throw new InputError('a kernel needs the calls fork, exit, and one of wait, waitpid and waitid');
  const processors = new WeakMap<World, Processor>();
  const { trap } = kernel;
  const program: Program = {
    kernel,
    schema: Schema.of(kernel.tables)!,
    stack,
    dictionary: new Dictionary(),
    routines: [
      ...written.map(([name, run]) => ({ name, call: name, run: run.bind(kernel.calls) })),
      { name: 'trap', call: null, run: (thread) => trap!.run(thread as object) },
    ],
    served: new Map(
      callNames
        .filter((name) => isKernelCall(name) && names.includes(routineFor(name)))
        .map((name) => [name, names.indexOf(routineFor(name))]),
    ),
    processorOf(world) {
      if (!processors.has(world)) processors.set(world, new Processor(world, program));
      return processors.get(world)!;
    },
  };
  return program;
}

/** Keeps what the kernel declares, and leaves out its code and its tables. */
function withoutCode({ layers, settings }: Variant): Variant {
  const declared = layers.map((layer: Model): Model =>
    layer.semantics ? { ...layer, semantics: undefined, state: undefined, rules: undefined } : layer,
  );
  return new Variant(declared, settings);
}

export function layerOf(kernel: Kernel, stack: CallStack): Model {
  const program = programFor(kernel, stack);
  const { name, fix, deviations, scenarios } = kernel;
  const layer: Model = {
    name,
    extends: kernel.extends,
    fix,
    deviations,
    scenarios,
    state: [contexts, ...Object.values(program.schema.state)],
    unsupported: unsupportedBy(kernel, program.served),
    semantics: {
      searches: ['interleavings', 'random-interleavings'],
      vocabulary: () => ({
        only: [
          ...program.routines.flatMap(({ call }) => (call === null ? [] : wordFor(call))),
          ...(kernel.signals?.map((signal) => signal ?? 'the null signal') ?? []),
        ],
        unsupported: kernel.unsupported ?? [],
      }),
      raceSearch: (variant, other, scenario, budget) => new RaceSearch(variant, other, scenario, budget),
      properties: () => kernelProperties(kernel),
      scenarios: kernelScenarios,
      interpreter: (world) => new KernelInterpreter(world, program),
      underRules: withoutCode,
    },
    rules: { boot: (world) => program.processorOf(world).boot() },
  };
  return Object.assign(layer, { [programKey]: program });
}
