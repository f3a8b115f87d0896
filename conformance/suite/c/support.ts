/** The files that build and run a folder of tests: with any POSIX make and shell, or with neither. */
import { clauseIds } from '../../../spec/clauses';
import { InputError } from '../../../spec/errors';
import { clauseDefinitions, sharedHeader, testHeader, testMain } from './export';
import { joinedSource } from './source';

const runtime = 'exitspec-runtime';
const allTests = 'all-tests';

const makefile = (
  names: readonly string[],
): string => `# Written by exitspec. "make check" builds and runs every test.
# To run them on another system, build with "make CC=... LDFLAGS=-static" and use run-tests.sh there.
# "make ${allTests}" builds them all as one program, which needs no shell.
.POSIX:
.SUFFIXES:
.SUFFIXES: .c

LDLIBS = -lrt
TESTS =${names.map((name) => ` \\\n\t${name}`).join('')}

all: $(TESTS)

check: all
\t@sh ./run-tests.sh

clean:
\trm -f $(TESTS) ${allTests} ${runtime}.o

$(TESTS): ${runtime}.o ${sharedHeader}

${runtime}.o: ${runtime}.c ${sharedHeader}
\t$(CC) $(CPPFLAGS) $(CFLAGS) -pthread -c -o $@ ${runtime}.c

${allTests}: ${allTests}.c ${runtime}.o $(TESTS:=.c)
\t$(CC) $(CPPFLAGS) $(CFLAGS) -DRUNTIME_IS_LINKED -pthread $(LDFLAGS) -o $@ ${allTests}.c ${runtime}.o $(LDLIBS)

.c:
\t$(CC) $(CPPFLAGS) $(CFLAGS) -DRUNTIME_IS_LINKED -pthread $(LDFLAGS) -o $@ $< ${runtime}.o $(LDLIBS)

.PHONY: all check clean
`;

const header =
  (): string => `/* Written by exitspec. Every test of this folder includes this file, and so builds with "cc NAME.c". */
#ifndef EXITSPEC_H
#define EXITSPEC_H

${joinedSource([testHeader])}

${clauseDefinitions(clauseIds)}

#ifndef RUNTIME_IS_LINKED
#include "${runtime}.c"
#endif
#endif
`;

const runtimeSource = (): string => `/* Written by exitspec. What every test of this folder runs on. */
#define RUNTIME_IS_LINKED 1
#include "${sharedHeader}"

${joinedSource([testMain], { without: [testHeader] })}
`;

const oneProgram = (
  names: readonly string[],
): string => `/* Written by exitspec. Every test of this folder in one program, which prints TAP. Build it as any of them. */
#define ALL_TESTS 1
#include "${sharedHeader}"

const struct test_row test_rows[] = {
${names.map((name) => `#include "${name}.c"\n`).join('')}{NO_ROW, 0, 0, 0}};
`;

const runner = (names: readonly string[]): string => `#!/bin/sh
# Written by exitspec. Runs the tests that are named, or all of them, and prints TAP.
# The exit status is 1 if a test failed, 4 (or SKIP_STATUS) if all were skipped, and otherwise 0.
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
\tcase $status:$output in *'not ok 1 '*) ;; 0:*' # SKIP '* | 77:*' # SKIP '*) status=4 ;; esac
\tcase $status in
\t0) passed=$((passed + 1)); echo "ok $number $test" ;;
\t4) skipped=$((skipped + 1)); printf '%s\\n' "ok $number $test # SKIP \${output##*'# SKIP '}" ;;
\t*) failed=$((failed + 1)); echo "not ok $number $test # exit=$status" ;;
\tesac
done
echo "# Totals: pass:$passed fail:$failed skip:$skipped"
[ $failed -eq 0 ] || exit 1
[ $passed -gt 0 ] || exit "\${SKIP_STATUS:-4}"
`;

/** `names` are those of the tests, each of which is in NAME.c. */
export function supportFiles(names: readonly string[]): Record<string, string> {
  const reserved = ['all', 'check', 'clean', 'Makefile', allTests, runtime];
  const unfit = names.find((name) => !/^\w[\w+-]*(?:\/\w[\w+-]*)*$/.test(name) || reserved.includes(name));
  if (unfit !== undefined) {
    throw new InputError(
      `${JSON.stringify(unfit)} cannot name a C test: use letters, digits, "_", "+" and "-", "/" between folders, and none of ${reserved.join(', ')}.`,
    );
  }
  return {
    Makefile: makefile(names),
    'run-tests.sh': runner(names),
    [sharedHeader]: header(),
    [`${runtime}.c`]: runtimeSource(),
    [`${allTests}.c`]: oneProgram(names),
  };
}
