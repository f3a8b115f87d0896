.PHONY: check build lint test test-slow test-systems bench mutants schemas docs known findings suite systems clean

check: build
	node dist/cli/main.js check

node_modules/.package-lock.json: package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund

build: node_modules/.package-lock.json
	npm run --silent build

lint: node_modules/.package-lock.json
	npm run --silent lint

test: build lint
	npx nyc mocha --grep @slow --invert

test-slow: build
	npx mocha --timeout 600000 --grep @slow

test-systems: build
	tools/scripts/install-packages
	npx mocha --no-config --parallel --jobs 2 --timeout 600000 "test/systems/*.test.js"

schemas: node_modules/.package-lock.json
	node tools/scripts/schemas.js

# Finding a counterexample is exit status 1.
known: build
	rm -f counterexamples/known/*.trace
	node dist/cli/main.js check --property no-orphaned-stopped-group --out counterexamples/known; test $$? -eq 1
	rm counterexamples/known/.exitspec-written

findings: build
	node tools/scripts/findings.js

suite: build
	node tools/scripts/suite.js

bench: build
	@tools/scripts/install-packages spin time gcc libc6-dev runsc >&2
	@node dist/tools/bench/run.js

mutants: build
	node dist/tools/mutants/score-check.js

docs: build
	node tools/scripts/docs.js

clean:
	rm -rf dist coverage .nyc_output

systems: build
	node dist/cli/main.js conform --json --target qemu --runs 0 | node tools/scripts/systems.js debian-linux
	node dist/cli/main.js conform --json --target gvisor --size small | node tools/scripts/systems.js gvisor-2022
	node dist/cli/main.js conform --json --target qemu-user --size small | node tools/scripts/systems.js qemu-user
	node tools/scripts/systems.js
