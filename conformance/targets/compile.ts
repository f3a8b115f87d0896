/** Builds the agent, and a guest's init. */
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { NoVerdictError } from '../../spec/errors';
import { joinedSource } from '../suite/c/source';
import { agentSource, type AgentOptions } from './agent-source';
import { cached } from './cache';
import { Compiler, type Build } from './compiler';

/** Flags may name a port's files, which change as the port is made. */
const contentsOf = (word: string): string =>
  /\.[chao]$/.test(word) && statSync(word, { throwIfNoEntry: false })?.isFile()
    ? readFileSync(word, 'latin1')
    : '';

async function cacheName(name: string, compiler: Compiler, source: string): Promise<string> {
  const recipe = [process.platform, process.arch, compiler.words, await compiler.version()];
  const hash = createHash('sha256').update(JSON.stringify([recipe, compiler.words.map(contentsOf), source]));
  return `${name}-${hash.digest('hex').slice(0, 20)}`;
}

/** The path of the agent, which is compiled unless the cache has it. What the library lacks is left out. */
export async function compileAgent(build: Build & Pick<AgentOptions, 'use'> = {}): Promise<string> {
  const compiler = new Compiler(build);
  const source = agentSource({ use: build.use });
  return cached(await cacheName('agent', compiler, source), async (workshop) => {
    try {
      return await compiler.compile(workshop, 'agent', source);
    } catch (error) {
      if (!(error instanceof NoVerdictError) || build.signal?.aborted) throw error;
      const lacks = await compiler.findLacks(workshop);
      return compiler.compile(workshop, 'agent', agentSource({ use: build.use, lacks }));
    }
  });
}

/** `port` is the device that the agent speaks on; by default, the console. */
export async function compileGuestInit(build: Build, port?: string): Promise<string> {
  const compiler = new Compiler({ ...build, static: true });
  const source = `${port ? `#define PORT "${port}"\n` : ''}${joinedSource(['conformance/runtime/agent/boot/init.c'])}\n`;
  return cached(await cacheName('init', compiler, source), (workshop) =>
    compiler.compile(workshop, 'init', source),
  );
}
