/** The files that build and run a folder of tests, with any POSIX make and shell. */
import { InputError } from '../../spec/errors';

const makefile = (
  names: readonly string[],
): string => `# Written by exitspec. "make check" builds and runs every test.
# To run them on another system, build with "make CC=... LDFLAGS=-static" and use run-tests.sh there.
.POSIX:
.SUFFIXES:
.SUFFIXES: .c

LDLIBS = -lrt
TESTS =${names.map((name) => ` \\\n\t${name}`).join('')}

all: $(TESTS)

check: all
\t@sh ./run-tests.sh

clean:
\trm -f $(TESTS)

.c:
\t$(CC) $(CPPFLAGS) $(CFLAGS) -pthread $(LDFLAGS) -o $@ $< $(LDLIBS)

.PHONY: all check clean
`;

const runner = (names: readonly string[]): string => `#!/bin/sh
# Written by exitspec. Runs the tests that are named, or all of them, and prints TAP.
# The exit status is 1 if a test failed, 4 if all were skipped, and otherwise 0.
# RUN may name a command that runs each test, such as an emulator.
case $0 in */*) cd "\${0%/*}" || exit 1 ;; esac
[ $# -gt 0 ] || set --${names.map((name) => ` \\\n\t${name}`).join('')}

echo "TAP version 13"
echo "1..$#"
number=0 passed=0 failed=0 skipped=0
for test in "$@"; do
\tnumber=$((number + 1))
\toutput=$($RUN "./$test" 2>&1 </dev/null)
\tstatus=$?
\tprintf '%s\\n' "$output" | while IFS= read -r line; do
\t\tcase $line in
\t\t'' | 'TAP version 13' | 1..1 | 'ok 1 '* | 'not ok 1 '*) ;;
\t\t*) printf '# %s\\n' "\${line#'# '}" ;;
\t\tesac
\tdone
\tcase $status in
\t0) passed=$((passed + 1)); echo "ok $number $test" ;;
\t4) skipped=$((skipped + 1)); printf '%s\\n' "ok $number $test # SKIP \${output##*'# SKIP '}" ;;
\t*) failed=$((failed + 1)); echo "not ok $number $test # exit=$status" ;;
\tesac
done
echo "# Totals: pass:$passed fail:$failed skip:$skipped"
[ $failed -eq 0 ] || exit 1
[ $passed -gt 0 ] || exit 4
`;

/** `names` are those of the tests, each of which is in NAME.c. */
export function supportFiles(names: readonly string[]): Record<string, string> {
  const reserved = ['all', 'check', 'clean', 'Makefile'];
  const unfit = names.find((name) => !/^\w[\w+-]*$/.test(name) || reserved.includes(name));
  if (unfit !== undefined) {
    throw new InputError(
      `${JSON.stringify(unfit)} cannot name a C test: use letters, digits, "_", "+" and "-", and none of ${reserved.join(', ')}.`,
    );
  }
  return { Makefile: makefile(names), 'run-tests.sh': runner(names) };
}
