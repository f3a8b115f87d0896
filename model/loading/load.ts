/** Loads a model file from anywhere, with no build step. Its `exitspec` is always the running copy. */
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import type * as Esbuild from 'esbuild';
import { isObject } from '../../traces/files/documents';
import { readText } from '../../traces/files/read-text';
import { InputError } from '../../spec/errors';
import { stackName } from '../kernel/code/call-stack';
import { compileKernel, isKernelSource } from '../kernel/code/compile';
import { layerOf } from '../kernel/layer';
import type { Model } from '../semantics/model';
import { messageOf } from '../semantics/model-error';
import { turn, watched } from '../semantics/watched';
import { instrument } from './instrument';
import { branchesKey } from '../semantics/probes';
import { validateKernel, validateModel } from './validate';

/** These are loaded on first use, since most runs have no model file. */
const load = createRequire(__filename);

function bundle(file: string): { code: string; map: string; sources: string[] } {
  const { buildSync } = load('esbuild') as typeof Esbuild;
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError(`${file}: a model is a file, not a folder`);
  const contents = readText(file);
  try {
    const { outputFiles, metafile } = buildSync({
      stdin: {
        contents,
        sourcefile: file,
        resolveDir: dirname(resolve(file)),
        loader: /\.[cm]?js$/.test(file) ? 'js' : 'ts',
      },
      bundle: true,
      write: false,
      metafile: true,
      sourcemap: 'external',
      outfile: 'model.js',
      platform: 'node',
      target: 'node20',
      external: ['exitspec'],
      packages: 'external',
      logLevel: 'silent',
      tsconfigRaw: '{}',
    });
    const imported = Object.keys(metafile.inputs).filter((input) =>
      statSync(input, { throwIfNoEntry: false }),
    );
    return {
      code: outputFiles.find(({ path }) => path.endsWith('.js'))!.text,
      map: outputFiles.find(({ path }) => path.endsWith('.map'))!.text,
      sources: [...new Set([file, ...imported].map((path) => resolve(path)))],
    };
  } catch (error) {
    const [{ location, text } = { location: null, text: messageOf(error) }] =
      (error as Partial<Esbuild.BuildFailure>).errors ?? [];
    const isEntry =
      location === null ||
      resolve(dirname(file), location.file) === resolve(file) ||
      location.file.endsWith(file);
    throw new InputError(
      `${isEntry ? file : location.file}${location ? `:${location.line}:${location.column + 1}` : ''}: ${text}`,
    );
  }
}

/** The files that a model is read from; none, if it cannot be read. */
export function sourcesOf(file: string): string[] {
  try {
    return bundle(file).sources;
  } catch {
    return [];
  }
}

export function loadModelFile(file: string): Model {
  const { code, map } = bundle(file);
  const path = resolve(file);
  const own = createRequire(path);
  const requireFromModel = (name: string): unknown => (name === 'exitspec' ? load('../../index') : own(name));
  const module: { exports: unknown } = { exports: {} };
  try {
    // The bundler names its sources from the current folder, and the entry from the entry's own.
    const fileOf = (source: string): string =>
      resolve(source) === resolve(dirname(file), file) ? file : source;
    const { code: probed, branches, placeOf } = instrument(code, map, fileOf);
    const compiled = isKernelSource(code) ? compileKernel(probed, placeOf) : undefined;
    const globals = {
      module,
      exports: module.exports,
      require: requireFromModel,
      __filename: path,
      __dirname: dirname(path),
      $turn: turn,
      $hit: branches.hit,
      $test: branches.test,
      [stackName]: compiled?.stack,
    };
    const run = compileFunction(`'use strict';${compiled?.code ?? probed}`, Object.keys(globals), {
      filename: path,
    });
    watched('loading it', run as (...args: unknown[]) => void)(...Object.values(globals));
    const exported = isObject(module.exports) ? (module.exports.default ?? module.exports) : module.exports;
    if (!isObject(exported) || !('name' in exported))
      throw new InputError('it must export a model: export default defineModel({ name: … })');
    const model =
      compiled && 'tables' in exported
        ? layerOf(validateKernel(exported), compiled.stack)
        : validateModel(exported);
    return Object.assign({ [branchesKey]: branches }, model);
  } catch (error) {
    throw new InputError(`${file}: ${messageOf(error)}`);
  }
}
