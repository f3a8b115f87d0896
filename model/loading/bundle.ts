/** Joins a model file and the files that it imports into one script, and leads from its lines back to theirs. */
import { realpathSync, statSync } from 'node:fs';
import { createRequire, SourceMap } from 'node:module';
import { basename, dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Esbuild from 'esbuild';
import { readText } from '../../traces/files/read-text';
import { InputError } from '../../spec/errors';
import { messageOf } from '../semantics/model-error';

/** The bundler is loaded on first use, since most runs have no model file. */
const load = createRequire(__filename);

export interface Place {
  readonly file: string;
  readonly line: number;
}

export class Bundle {
  readonly code: string;
  /** The absolute paths of the files in it. */
  readonly files: readonly string[];
  private readonly map: SourceMap;
  private readonly lines: readonly string[];

  constructor(private readonly file: string) {
    const { outputFiles, metafile } = build(file);
    const output = (extension: string): string =>
      outputFiles.find(({ path }) => path.endsWith(extension))!.text;
    // A shebang is allowed only at the very start of a script, and our own code goes there.
    this.code = output('.js').replace(/^#!/, '//');
    this.lines = this.code.split('\n');
    this.map = new SourceMap(JSON.parse(output('.map')));
    const imported = Object.keys(metafile.inputs).filter((input) =>
      statSync(input, { throwIfNoEntry: false }),
    );
    this.files = [...new Set([file, ...imported].map((path) => resolve(path)))];
  }

  /** Undefined for the bundler's own code. */
  originOf(line: number, column: number): Place | undefined {
    const entry = this.map.findEntry(line - 1, column);
    if (!('originalSource' in entry) || entry.generatedLine !== line - 1) return undefined;
    return {
      file: nameOf(decodeURIComponent(entry.originalSource), this.file),
      line: entry.originalLine + 1,
    };
  }

  /** Gives `FILE:LINE` for a line of the script, or only the model's file if it has no origin. */
  readonly placeOf = (line: number): string => {
    const place = this.originOf(line, Math.max(0, (this.lines[line - 1] ?? '').search(/\S/)));
    return place ? `${place.file}:${place.line}` : this.file;
  };
}

/** The bundler names files from the current folder. The model's own is named as the user gave it. */
const nameOf = (path: string, model: string): string => (resolve(path) === entryOf(model) ? model : path);
const entryOf = (model: string): string => resolve(realpathSync(dirname(model)), basename(model));

function build(file: string): { outputFiles: Esbuild.OutputFile[]; metafile: Esbuild.Metafile } {
  const { buildSync } = load('esbuild') as typeof Esbuild;
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError(`${file}: a model is a file, not a folder`);
  const contents = readText(file);
  try {
    return buildSync({
      stdin: {
        contents,
        sourcefile: basename(file),
        resolveDir: dirname(entryOf(file)),
        loader: /\.[cm]?js$/.test(file) ? 'js' : 'ts',
      },
      absWorkingDir: process.cwd(),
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
      define: {
        'import.meta.url': JSON.stringify(pathToFileURL(file).href),
        'import.meta.filename': '__filename',
        'import.meta.dirname': '__dirname',
      },
    });
  } catch (error) {
    const [{ location, text } = { location: null, text: messageOf(error) }] =
      (error as Partial<Esbuild.BuildFailure>).errors ?? [];
    const place = location ? `${nameOf(location.file, file)}:${location.line}:${location.column + 1}` : file;
    const problem = text.startsWith('Top-level await') ? 'a model file cannot use await as it loads' : text;
    throw new InputError(`${place}: ${problem}`);
  }
}
