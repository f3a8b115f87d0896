/** Waits for a target to start, and finds the version of the protocol that it speaks. */
import { SealReader, withoutControls } from '../../traces/seals';
import { PlainExchange, type Exchange, type Wire } from './exchange';
import { ended, timedOut } from './line-queue';
import { readGreeting } from './protocol';
import { helloRequest, isHello, SealedExchange } from './sealed-exchange';

/** An emulated kernel boots slowly on a busy machine. */
const startUpTimeouts = 12;
/** A login banner or a boot message may come before the greeting. */
const noiseLines = 10_000;
const keptLines = 20;
const knockEvery = 500;

export type Greeting = { system: string; exchange: Exchange } | { failure: string };

/** Nothing is sent to a target that may speak version 1 only. `attach` says that it does not. */
export async function awaitGreeting(wire: Wire, attach = false): Promise<Greeting> {
  const limit = wire.timeout * startUpTimeouts;
  const deadline = performance.now() + limit;
  const reader = new SealReader();
  let knockAt = attach ? 0 : Infinity;
  for (let count = 0; count < noiseLines; count++) {
    if (performance.now() >= knockAt) {
      wire.write(helloRequest);
      knockAt = performance.now() + knockEvery;
    }
    const raw = await wire.lines.next(Math.max(Math.min(deadline, knockAt) - performance.now(), 0));
    if (raw === ended) return { failure: 'ended before its greeting' };
    if (raw === timedOut && performance.now() + 1 < deadline) continue;
    if (raw === timedOut) return { failure: `sent no greeting within ${limit / 1000} s` };
    const line = withoutControls(raw);
    if (reader.read(line).some(({ text }) => isHello(text))) {
      const exchange = new SealedExchange(wire);
      do {
        const system = await exchange.describe();
        if (typeof system === 'string') return { system, exchange };
      } while (!wire.lines.isClosed && performance.now() < deadline);
      return { failure: 'greeted, but does not answer' };
    }
    if (/spec<|hello 2 #/.test(line)) knockAt = Math.min(knockAt, performance.now() + knockEvery / 5);
    const system = knockAt === Infinity ? readGreeting(raw.trim()) : undefined;
    if (system !== undefined) return { system, exchange: new PlainExchange(wire) };
    if (wire.noise.push(line) > keptLines) wire.noise.shift();
  }
  return { failure: 'sent no greeting' };
}
