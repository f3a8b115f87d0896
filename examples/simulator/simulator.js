// A small simulator that owes nothing to exitspec. It has fork, _exit, wait and getppid.

class Simulator {
  /** With `bug`, init is not woken for a child that is a zombie already when init adopts it. */
  constructor({ bug = false } = {}) {
    this.bug = bug;
    this.processes = new Map([['A', { parent: 'init' }]]);
  }

  fork(caller, child) {
    this.processes.set(child, { parent: caller });
    return 'ok';
  }

  _exit(caller, value) {
    const process = this.processes.get(caller);
    process.status = Number(value) & 0xff;
    for (const name of this.childrenOf(caller)) {
      this.processes.get(name).parent = 'init';
      if (!this.bug && this.state(name) === 'zombie') this.processes.delete(name);
    }
    const parent = this.processes.get(process.parent);
    if (process.parent === 'init') this.processes.delete(caller);
    else if (parent.waitResult === 'blocks') this.wait(process.parent);
  }

  wait(caller) {
    const children = this.childrenOf(caller);
    const zombie = children.find((name) => this.state(name) === 'zombie');
    let result = children.length > 0 ? 'blocks' : 'ECHILD';
    if (zombie !== undefined) {
      result = `${zombie} exited ${this.processes.get(zombie).status}`;
      this.processes.delete(zombie);
    }
    return (this.processes.get(caller).waitResult = result);
  }

  getppid(caller) {
    return this.processes.get(caller).parent;
  }

  // A script also has two kinds of observation: `P returns` and `state P`.

  returns(caller) {
    return this.processes.get(caller).waitResult;
  }

  state(name) {
    if (!this.processes.has(name)) return 'gone';
    return this.processes.get(name).status === undefined ? 'running' : 'zombie';
  }

  childrenOf(parent) {
    return [...this.processes.keys()].filter((name) => this.processes.get(name).parent === parent);
  }
}

module.exports = { Simulator };
