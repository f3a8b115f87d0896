/** Runs a C compiler, and finds out what its library lacks. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NoVerdictError } from '../../spec/errors';
import { agentSource, featureGroups, type Lacks } from './agent-source';
import { runTool, versionOf, type Tool } from './tools';

export interface Build {
  /** For a target that lacks the host's libraries. */
  static?: boolean;
  /** The compiler and its flags; by default `$CC`, or `cc`. */
  compiler?: string;
  /** Further flags. They come after the source, so they may name libraries. */
  flags?: string;
  signal?: AbortSignal;
}

/** The floor, beside one way to sleep: nothing can stand in for these. The rest is ISO C. */
export const essential = `fork _exit wait pipe read write close
  exit malloc calloc realloc free setjmp longjmp snprintf vsnprintf strtol strtoll strerror
  memcpy memset strcat strchr strcmp strcpy strcspn strlen strncmp strrchr strspn strstr`.split(/\s+/);

/** How GCC, Clang and their linkers name a function that is not there. */
const missing =
  /(?:undefined reference to|undefined symbol:|implicit declaration of function|call to undeclared (?:library )?function) [`'"]?(\w+)/g;

const wordsIn = (text: string): string[] =>
  (text.match(/(?:[^\s'"]|'[^']*'|"[^"]*")+/g) ?? []).map((word) =>
    word.replace(/'([^']*)'|"([^"]*)"/g, '$1$2'),
  );

export class Compiler {
  private readonly tool: Tool;
  private readonly flags: string[];
  private libraries = process.platform === 'darwin' ? ['-pthread'] : ['-pthread', '-lrt'];

  constructor(private readonly build: Build) {
    this.tool = {
      command: wordsIn(build.compiler?.trim() || process.env.CC?.trim() || 'cc'),
      advice:
        `The agent needs a C11 compiler and ${build.static ? 'a static' : 'the'} C library. ` +
        'Install them (on Debian: apt-get install gcc libc6-dev), or name a compiler with --cc or in CC.',
    };
    this.flags = [...(build.static ? ['-static'] : []), ...wordsIn(build.flags ?? '')];
  }

  get words(): string[] {
    return [...this.tool.command, ...this.flags];
  }

  version(): Promise<string> {
    return versionOf(this.tool);
  }

  /** Builds `folder/name`. */
  async compile(folder: string, name: string, source: string, level = '-O1'): Promise<string> {
    const program = join(folder, name);
    writeFileSync(`${program}.c`, source);
    const strict = ['-Werror=implicit-function-declaration', '-Werror=int-conversion'];
    const args = [level, ...strict, '-o', program, `${program}.c`, ...this.flags, ...this.libraries];
    await runTool(this.tool, args, { signal: this.build.signal });
    return program;
  }

  /** What must be left out for the agent to build. Each group that builds at all is kept. */
  async findLacks(folder: string): Promise<Lacks> {
    await this.chooseLibraries(folder);
    const all = featureGroups();
    const whole = await this.fitted(folder, { groups: [], functions: [] });
    if (!(whole instanceof Error)) return whole;
    let lacks = await this.fitted(folder, { groups: all, functions: [] });
    if (lacks instanceof Error) throw lacks;
    for (const group of all) {
      const more = await this.fitted(folder, {
        ...lacks,
        groups: lacks.groups.filter((each) => each !== group),
      });
      if (!(more instanceof Error)) lacks = more;
    }
    return lacks;
  }

  private async failure(folder: string, source: string): Promise<(Error & { said?: string }) | undefined> {
    try {
      return void (await this.compile(folder, 'trial', source, '-O0'));
    } catch (error) {
      if (error instanceof NoVerdictError && !this.build.signal?.aborted) return error;
      throw error;
    }
  }

  private async chooseLibraries(folder: string): Promise<void> {
    for (let failure; (failure = await this.failure(folder, 'int main(void) { return 0; }\n'));) {
      if (this.libraries.length === 0) throw failure;
      this.libraries = this.libraries.slice(0, -1);
    }
  }

  private async fitted(folder: string, lacks: Lacks): Promise<Lacks | Error> {
    const failure = await this.failure(folder, agentSource({ lacks }));
    if (failure === undefined) return lacks;
    const named = new Set([...(failure.said ?? '').matchAll(missing)].map(([, name]) => name));
    const more = [...named].filter((name) => !lacks.functions.includes(name));
    if (more.length === 0 || more.some((name) => essential.includes(name))) return failure;
    return this.fitted(folder, { ...lacks, functions: [...lacks.functions, ...more] });
  }
}
