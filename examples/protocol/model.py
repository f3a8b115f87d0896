#!/usr/bin/env python3
"""A tiny kernel model that speaks the protocol of docs/agent.md.

    exitspec conform --command 'python3 examples/protocol/model.py'

It knows fork, _exit, getppid, a wait that need not block, and state. The rest is unsupported.
"""
import sys


class Kernel:
    def __init__(self):
        self.parent = {"A": "init"}  # every process that is not gone
        self.status = {}  # the zombies

    def reap(self, name):
        del self.parent[name]
        return self.status.pop(name)

    def children(self, name):
        return [child for child, parent in self.parent.items() if parent == name]

    def state(self, name):
        return "zombie" if name in self.status else "running" if name in self.parent else "gone"

    def exit(self, actor, status):
        self.status[actor] = status & 0xFF
        for child in self.children(actor):
            self.parent[child] = "init"
        for child in self.children("init"):
            if child in self.status:
                self.reap(child)
        return "-> -"

    def wait(self, actor):
        children = self.children(actor)
        for child in children:
            if child in self.status:
                return f"-> {child} exited {self.reap(child)}"
        return "unsupported blocking is not modelled" if children else "-> ECHILD"

    def answer(self, words):
        match words:
            case ["state", name]:
                return f"-> {self.state(name)}"
            case [actor, "fork" | "_exit" | "getppid" | "wait", *_] if self.state(actor) != "running":
                return f"cannot {actor} has ended"
            case [actor, "fork", child]:
                self.parent[child] = actor
                return "-> ok"
            case [actor, "_exit", status]:
                return self.exit(actor, int(status))
            case [actor, "getppid"]:
                return f"-> {self.parent[actor]}"
            case [actor, "wait"]:
                return self.wait(actor)
        return "unsupported this line is not modelled"


print("exitspec-protocol 1 a tiny model in Python", flush=True)
for line in sys.stdin:
    match line.split():
        case ["begin", mode]:
            kernel = Kernel()
        case ["end"]:
            print("end", flush=True)
        case words if mode != "stepwise":
            print(kernel.answer(words), flush=True)
        case _:
            print("unsupported internal steps are not modelled", flush=True)
