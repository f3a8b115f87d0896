/** Loads a model file from anywhere, with no build step. Its `exitspec` is always the running copy. */
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import { isObject } from '../../traces/files/documents';
import { InputError } from '../../spec/errors';
import type { Replacements } from '../../spec/layer';
import { CallStack, stackName } from '../kernel/code/call-stack';
import { compileKernel, isKernelSource } from '../kernel/code/compile';
import { Unsupported } from '../kernel/code/source';
import { layerOf } from '../kernel/layer';
import type { Model } from '../semantics/model';
import { messageOf } from '../semantics/model-error';
import { branchesKey } from '../semantics/probes';
import { watched } from '../semantics/watched';
import { Bundle } from './bundle';
import { Constants } from './constants';
import { constantsName } from './guard-constants';
import { instrument } from './instrument';
import { validateKernel, validateModel } from './validate';

const load = createRequire(__filename);

/** The files that a model is read from; none, if it cannot be read. */
export function sourcesOf(file: string): string[] {
  try {
    return [...new Bundle(file).files];
  } catch {
    return [];
  }
}

/** A `rules: (posix) => …` function runs after the file has loaded, but it too may build constants. */
function withRulesBuilt(model: Model, constants: Constants): Model {
  const built = <R extends Replacements | undefined>(rules: R): R | Replacements =>
    typeof rules === 'function'
      ? (inherited) => constants.build(() => rules(constants.addForeign(inherited)))
      : rules;
  return {
    ...model,
    extends: typeof model.extends === 'object' ? withRulesBuilt(model.extends, constants) : model.extends,
    rules: built(model.rules),
    deviations: model.deviations?.map((deviation) => ({ ...deviation, rules: built(deviation.rules) })),
  };
}

/** Runs the script as a CommonJS module, and gives what it exports. */
function run(code: string, path: string, constants: Constants, ours: object): unknown {
  const own = createRequire(path);
  const module: { exports: unknown } = { exports: {} };
  const globals = {
    module,
    exports: module.exports,
    // eslint-disable-next-line local/import-order -- This import is the user's, whose file may use the whole API.
    require: (name: string) => constants.addForeign(name === 'exitspec' ? load('../../index') : own(name)),
    __filename: path,
    __dirname: dirname(path),
    [constantsName]: constants,
    ...ours,
  };
  const script = compileFunction(`'use strict';${code}`, Object.keys(globals), { filename: path });
  return constants.build(() => {
    watched('loading it', script as (...args: unknown[]) => void)(...Object.values(globals));
    return isObject(module.exports) ? (module.exports.default ?? module.exports) : module.exports;
  });
}

function modelIn(bundle: Bundle, path: string): Model {
  const { code, branches, globals } = instrument(bundle);
  const compiled = isKernelSource(bundle.code) ? compileKernel(code) : undefined;
  const script = compiled?.code ?? code;
  const constants = new Constants(
    script,
    bundle.placeOf,
    compiled ? 'Keep state in kernelTables.' : 'Keep state in processState or worldState.',
  );
  const stack = compiled && new CallStack(compiled.sites, bundle.placeOf, constants.has);
  const exported = run(script, path, constants, { ...globals, [stackName]: stack });
  if (!isObject(exported) || !('name' in exported))
    throw new InputError('it must export a model: export default defineModel({ name: … })');
  const model =
    stack && 'tables' in exported ? layerOf(validateKernel(exported), stack) : validateModel(exported);
  return Object.assign({ [branchesKey]: branches }, withRulesBuilt(model, constants));
}

export function loadModelFile(file: string): Model {
  const bundle = new Bundle(file);
  try {
    return modelIn(bundle, resolve(file));
  } catch (error) {
    throw new InputError(
      `${error instanceof Unsupported ? bundle.placeOf(error.line) : file}: ${messageOf(error)}`,
    );
  }
}
