/** A child process that cannot outlive us. */
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { systemReason } from '../../traces/files/system-reason';
import { NoVerdictError } from '../../spec/errors';
import type { Launcher } from './target';

/**
 * The guard leads the target's process group, so that ID stays ours for as long as we may signal it. It
 * waits on descriptor 3: a line says that the target has ended; end-of-file, that we have, without cleaning up.
 */
const guard = `
exec 4<&0
(trap : TERM; "$@" <&4 3<&- 4<&-; echo "(exit status $?)" >&2) &
trap '' TERM
exec </dev/null >/dev/null 2>&1 4<&-
if read -r _ <&3; then wait; else kill -s TERM -- -$$; sleep 2; rm -rf -- "$0"; fi
kill -s KILL -- -$$`;

const keptCharacters = 2000;
const moment = 100;
const cleanUpTime = 3000;

function within(milliseconds: number, event: Promise<unknown>): Promise<void> {
  return new Promise((done) => {
    const timer = setTimeout(done, milliseconds);
    void event.then(() => done(clearTimeout(timer)));
  });
}

function createFolder(): string {
  try {
    return mkdtempSync(resolve(tmpdir(), 'exitspec-'));
  } catch (error) {
    throw new NoVerdictError(`cannot make a folder in ${tmpdir()}: ${systemReason(error)}. Set TMPDIR.`);
  }
}

/** A running target with a temporary folder. Neither outlasts `stop`, nor this process by more than a moment. */
export class GuardedProcess {
  readonly input: Writable;
  readonly output: Readable;
  private readonly folder = createFolder();
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly silent: Promise<unknown>;
  private readonly ended: Promise<unknown>;
  private complaints = '';
  private stopping?: Promise<void>;

  constructor(private readonly launcher: Launcher) {
    const words = ['-c', guard, this.folder, ...launcher.commandLine(this.folder)];
    this.child = spawn('/bin/sh', words, {
      detached: true,
      stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
      env: { ...process.env, TMPDIR: this.folder },
    });
    ({ stdin: this.input, stdout: this.output } = this.child);
    // A broken pipe shows as the end of the output.
    for (const stream of this.child.stdio) stream?.on('error', () => {});
    this.child.stderr.setEncoding('utf8').on('data', (text: string) => this.note(text));
    this.child.on('error', (error) => this.note(error.message));
    this.silent = new Promise((done) => this.child.stderr.on('close', done));
    this.ended = new Promise((done) => this.child.on('exit', done).on('error', done));
  }

  /** The end of what it wrote to standard error and to its log; complete once it has stopped. */
  get lastWords(): string {
    return this.complaints.trim();
  }

  stop(): Promise<void> {
    return (this.stopping ??= this.shutDown());
  }

  private note(text: string): void {
    this.complaints = (this.complaints + text).slice(-keptCharacters);
  }

  private signal(signal: NodeJS.Signals): void {
    const { pid, exitCode, signalCode } = this.child;
    if (pid === undefined || exitCode !== null || signalCode !== null) return;
    try {
      process.kill(-pid, signal);
    } catch {
      // Some systems refuse to signal a group of zombies.
    }
  }

  private async shutDown(): Promise<void> {
    this.input.end();
    await within(moment, this.silent);
    this.signal('SIGTERM');
    // Every process of the target holds its standard error, so that closes when the last has gone.
    await within(this.launcher.disposable ? cleanUpTime / 10 : cleanUpTime, this.silent);
    (this.child.stdio[3] as Writable).write('\n');
    await within(moment, this.ended);
    this.signal('SIGKILL');
    await within(cleanUpTime, Promise.all([this.ended, this.silent]));
    for (const stream of this.child.stdio) stream?.destroy();

    const log = this.launcher.log && join(this.folder, this.launcher.log);
    if (log && existsSync(log)) this.note(readFileSync(log, 'utf8'));
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
