/** Builds the agent, and a guest's init. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from './cache';
import { runTool, versionOf } from './tools';

// This file runs from dist/conformance/targets.
const agentFolder = join(__dirname, '..', '..', '..', 'conformance', 'agent');

export interface Build {
  /** For a target that lacks the host's libraries. */
  static?: boolean;
  /** The compiler and its flags; by default `$CC`, or `cc`. */
  compiler?: string;
  signal?: AbortSignal;
}

async function compile(name: string, folder: string, build: Build): Promise<string> {
  const compiler = {
    command: (build.compiler ?? (process.env.CC?.trim() || 'cc')).split(/\s+/),
    advice:
      `The agent needs a C11 compiler and ${build.static ? 'a static' : 'the'} C library. ` +
      'Install them (on Debian: apt-get install gcc libc6-dev), or name a compiler in CC.',
  };
  const flags = ['-O2', '-pthread', ...(build.static ? ['-static'] : [])];
  const files = readdirSync(folder)
    .filter((file) => /\.[ch]$/.test(file))
    .sort()
    .map((file) => join(folder, file));
  const recipe = [process.platform, process.arch, compiler.command, await versionOf(compiler), flags];
  const contents = files.map((file) => readFileSync(file, 'utf8'));
  const hash = createHash('sha256').update(JSON.stringify([recipe, contents]));

  return cached(`${name}-${hash.digest('hex').slice(0, 20)}`, async (workshop) => {
    const program = join(workshop, name);
    const sources = files.filter((file) => file.endsWith('.c'));
    const libraries = process.platform === 'darwin' ? [] : ['-lrt'];
    await runTool(compiler, [...flags, '-o', program, ...sources, ...libraries], { signal: build.signal });
    return program;
  });
}

/** The path of the agent, which is compiled unless the cache has it. */
export function compileAgent(build: Build = {}): Promise<string> {
  return compile('agent', agentFolder, build);
}

export function compileGuestInit(signal?: AbortSignal): Promise<string> {
  return compile('init', join(agentFolder, 'boot'), { static: true, signal });
}
