/** Loads a model file from anywhere, with no build step. Its `exitspec` is always the running copy. */
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import type * as Acorn from 'acorn';
import type * as Walk from 'acorn-walk';
import type * as Esbuild from 'esbuild';
import { isObject } from '../../files/documents';
import { readText } from '../../files/read-text';
import { InputError } from '../../spec/errors';
import type { Model } from '../model';
import { messageOf } from '../model-error';
import { turn, watched } from './guard';
import { validateModel } from './validate';

/** These are loaded on first use, since most runs have no model file. */
const load = createRequire(__filename);

function bundle(file: string): { code: string; sources: string[] } {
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
      code: outputFiles[0].text,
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

/** Makes each loop count its turns, so that an endless one throws instead of hanging. */
function countLoops(code: string): string {
  const edits: [at: number, text: string][] = [];
  const mark = ({ body }: { body: Acorn.Node }): void =>
    void edits.push([body.start, '{$turn();'], [body.end, '}']);
  const tree = (load('acorn') as typeof Acorn).parse(code, { ecmaVersion: 'latest' });
  (load('acorn-walk') as typeof Walk).simple(tree, {
    WhileStatement: mark,
    DoWhileStatement: mark,
    ForStatement: mark,
    ForOfStatement: mark,
  });
  return edits
    .sort(([one], [other]) => other - one)
    .reduce((text, [at, insert]) => text.slice(0, at) + insert + text.slice(at), code);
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
  const { code } = bundle(file);
  const path = resolve(file);
  const own = createRequire(path);
  const requireFromModel = (name: string): unknown => (name === 'exitspec' ? load('../../index') : own(name));
  const module: { exports: unknown } = { exports: {} };
  try {
    const parameters = ['module', 'exports', 'require', '__filename', '__dirname', '$turn'];
    const run = compileFunction(`'use strict';${countLoops(code)}`, parameters, { filename: path }) as (
      ...args: unknown[]
    ) => void;
    watched('loading it', run)(module, module.exports, requireFromModel, path, dirname(path), turn);
    const exported = isObject(module.exports) ? (module.exports.default ?? module.exports) : module.exports;
    if (!isObject(exported) || !('name' in exported))
      throw new InputError('it must export a model: export default defineModel({ name: … })');
    return validateModel(exported);
  } catch (error) {
    throw new InputError(`${file}: ${messageOf(error)}`);
  }
}
