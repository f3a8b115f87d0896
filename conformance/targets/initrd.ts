/** Packs files as an initial RAM disk. */
const executableFile = 0o100755;

/** Filled with zeros to a multiple of 4 bytes. */
const padded = (bytes: Buffer): Buffer => Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);

function entry(name: string, contents: Buffer, index: number): Buffer[] {
  const [inode, owner, group, links, time, checksum] = [index + 1, 0, 0, 1, 0, 0];
  // The major and minor numbers of the device that holds the file, and of the device that it stands for.
  const devices = [0, 0, 0, 0];
  const fields = [inode, executableFile, owner, group, links, time, contents.length, ...devices];
  const header = [...fields, name.length + 1, checksum].map((field) => field.toString(16).padStart(8, '0'));
  return [padded(Buffer.from(`070701${header.join('')}${name}\0`)), padded(contents)];
}

/** A Linux initial file system with these programs at its root: a cpio archive in the "newc" format. */
export function initrdOf(programs: Record<string, Buffer>): Buffer {
  const entries = Object.entries({ ...programs, 'TRAILER!!!': Buffer.alloc(0) });
  return Buffer.concat(entries.flatMap(([name, contents], index) => entry(name, contents, index)));
}
