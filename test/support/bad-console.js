// Runs a program behind a console that echoes, adds CR, babbles (in mid-line too) and loses bytes.
// Usage: node bad-console.js '{"every": 300, "loses": 2000, "panicsAt": "A setsid"}' PROGRAM ARGUMENT...
const { spawn } = require('node:child_process');

const { every = 300, loses = 2000, panicsAt, exits } = JSON.parse(process.argv[2]);
const child = spawn(process.argv[3], process.argv.slice(4), { stdio: ['pipe', 'pipe', 'inherit'] });
const messages = [
  'WARNING: buffer low\r\n',
  '[   12.000345] eth0: link -> up\r\n',
  '\r\nirq 7: nobody cared\r\n',
];
let state = process.pid;
const onceIn = (count) => (state = (Math.imul(state, 1103515245) + 12345) >>> 0) / 2 ** 32 < 1 / count;
const lossy = (bytes) => [...bytes.toString('latin1')].filter(() => !onceIn(loses));

function show(characters) {
  const text = characters.map(
    (each) => (onceIn(every) ? messages[state % 3] : '') + each.replace('\n', '\r\n'),
  );
  process.stdout.write(text.join(''), 'latin1');
}

let doomed = false;
let dead = false;
process.stdin.on('data', (bytes) => {
  if (dead) return;
  doomed ||= panicsAt !== undefined && bytes.includes(panicsAt);
  const typed = lossy(bytes);
  show(typed);
  child.stdin.write(typed.join(''), 'latin1');
});
child.stdout.on('data', (bytes) => {
  if (dead) return;
  const begun = /begun.*\n/.exec(bytes.toString('latin1'));
  if (!(doomed && begun)) return show(lossy(bytes));
  dead = true;
  process.stdout.write(
    `${bytes.toString('latin1', 0, begun.index + begun[0].length)}PANIC: in do_exit()\r\n eip: 0xc010\r\n`,
  );
  if (exits) child.stdin.end();
});
process.stdin.on('end', () => child.stdin.end());
child.stdin.on('error', () => {});
child.on('close', () => process.stdin.destroy());
