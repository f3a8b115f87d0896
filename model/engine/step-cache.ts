/**
 * Remembers what each step did, under the values of the cells that it read and wrote. A step is independent of all
 * other cells, so in any state that agrees on those it does the same, and need not be run.
 */
import { WordPool } from './word-pool';

const fewestEntries = 1 << 4;
/**
 * Each step has a credit, which gains 2 for a hit and loses 1 for a miss, since filling the cache costs about half
 * of what a hit saves. A step that is `mostDebt` in debt bypasses the cache for its next `pause` runs.
 */
const [mostCredit, mostDebt, pause] = [500, 200, 4000];

/** What `effectOf` gives in place of an effect. */
export const [unknown, notWorthIt] = [0, -1];

type Find = (entries: Int32Array, last: number, masks: Int32Array, node: number, state: Int32Array) => number;

/**
 * Builds the hash probe, which gives the offset at which an entry is or would go. It is generated code, so that
 * the words of the state stay in registers.
 */
function finder(words: number): Find {
  const each = [...Array(words).keys()];
  const mix = (word: number): string =>
    `const w${word} = state[${word}] & masks[node + ${word}]; hash = Math.imul(hash ^ w${word}, 0x85ebca6b); hash ^= hash >>> 15;`;
  const source = `let hash = Math.imul(node, 0x9e3779b1); ${each.map(mix).join(' ')}
    hash = Math.imul(hash, 0x9e3779b1);
    for (let slot = (hash ^ (hash >>> 16)) & last; ; slot = (slot + 1) & last) {
      const at = slot * ${words + 2}, found = entries[at];
      if (found === 0 || (found === node ${each.map((word) => `&& entries[at + ${word + 1}] === w${word}`).join(' ')})) return at;
    }`;
  return new Function('entries', 'last', 'masks', 'node', 'state', source) as Find;
}

/**
 * Which cells a step reads depends on what it finds in the first ones, so each step has a decision tree. A node is
 * a mask over the packed state. An entry leads from a node and the masked state to a wider mask, or to an effect.
 */
interface Tree {
  root: number;
  /**
   * A hash table. Each entry has its node, the masked words, and then the next node or the negated offset of an
   * effect.
   */
  entries: Int32Array;
  capacity: number;
  count: number;
  credit: number;
}

export class StepCache {
  readonly effects = new WordPool();
  /** The limit for all trees together. A tree that is full and may not grow is emptied. */
  mostEntries = 0;
  private entryCount = 0;
  /** A node is identified by the offset of its mask in this pool. */
  private readonly masks = new WordPool();
  private readonly trees: Tree[] = [];
  private readonly scratch: Int32Array;
  private readonly find: Find;

  constructor(private readonly words: number) {
    this.scratch = new Int32Array(words);
    this.find = finder(words);
  }

  /** The offset in `effects` of what the step does in this state. */
  effectOf(step: number, state: Int32Array): number {
    const { words, find } = this;
    const tree = step < this.trees.length ? this.trees[step] : this.addTree(step);
    const { entries, credit } = tree;
    if (credit < -mostDebt) {
      tree.credit = credit === -mostDebt - 1 ? 0 : credit + 1;
      return notWorthIt;
    }
    const masks = this.masks.words;
    const last = tree.capacity - 1;
    let next = tree.root;
    while (next > 0) next = entries[find(entries, last, masks, next, state) + words + 1];
    if (next === 0) tree.credit = credit === -mostDebt ? -mostDebt - pause : credit - 1;
    else if (credit < mostCredit) tree.credit += 2;
    return (0 - next) | 0;
  }

  /** `touched` has the bits of every cell that the step read or wrote in this state. */
  remember(step: number, state: Int32Array, touched: Int32Array, effect: number): void {
    const { words } = this;
    const tree = this.trees[step];
    const exact = this.masks.placeOf(touched, words);
    for (let node = (tree.root = this.common(tree.root, exact)); ;) {
      const at = this.entryOf(tree, node, state) + words + 1;
      if (node === exact) return void (tree.entries[at] = -effect);
      const next = this.common(tree.entries[at], exact);
      node = tree.entries[at] = this.widens(next, node) ? next : exact;
    }
  }

  private addTree(step: number): Tree {
    while (this.trees.length <= step) {
      const entries = new Int32Array(fewestEntries * (this.words + 2));
      this.trees.push({ root: 0, entries, capacity: fewestEntries, count: 0, credit: mostCredit });
    }
    return this.trees[step];
  }

  /** A node keeps only the cells that every run through it has read, so that it tells as few states apart as it can. */
  private common(node: number, exact: number): number {
    if (node <= 0 || node === exact) return exact;
    const { words, scratch } = this;
    const masks = this.masks.words;
    let lost = 0;
    for (let word = 0; word < words; word++) {
      scratch[word] = masks[node + word] & masks[exact + word];
      lost |= scratch[word] ^ masks[node + word];
    }
    return lost === 0 ? node : this.masks.placeOf(scratch, words);
  }

  /** Masks must grow along every path, or a look-up could go round in a circle. */
  private widens(node: number, parent: number): boolean {
    const masks = this.masks.words;
    for (let word = 0; word < this.words; word++)
      if ((masks[parent + word] & ~masks[node + word]) !== 0) return false;
    return node !== parent;
  }

  private entryOf(tree: Tree, node: number, state: Int32Array): number {
    if (tree.count * 2 > tree.capacity) this.makeRoom(tree);
    const { entries } = tree;
    const masks = this.masks.words;
    const at = this.find(entries, tree.capacity - 1, masks, node, state);
    if (entries[at] !== 0) return at;
    entries[at] = node;
    for (let word = 0; word < this.words; word++) entries[at + word + 1] = state[word] & masks[node + word];
    tree.count++;
    return at;
  }

  private makeRoom(tree: Tree): void {
    const { words, scratch } = this;
    const old = tree.entries;
    tree.count = 0;
    if (tree.capacity > 256 && this.entryCount + tree.capacity * 4 > this.mostEntries)
      return void old.fill(0);
    this.entryCount += tree.capacity;
    tree.entries = new Int32Array((tree.capacity *= 2) * (words + 2));
    for (let at = 0; at < old.length; at += words + 2) {
      if (old[at] === 0) continue;
      for (let word = 0; word < words; word++) scratch[word] = old[at + word + 1];
      tree.entries[this.entryOf(tree, old[at], scratch) + words + 1] = old[at + words + 1];
    }
  }
}
