/* How a C test is written: the lines of a trace, each followed by what it may show. */
#ifndef TEST_H
#define TEST_H

struct test_row {
  enum {
    NO_ROW,
    TEST_ROW,
    NOTE_ROW,
    SKIP_ROW,
    UNSETTLED_ROW,
    LINE_ROW,
    PATH_ROW,
    ALIKE_ROW,
    EXPECT_ROW,
    BLAME_ROW,
    THEN_ROW,
    STOP_ROW
  } kind;
  int number;
  const char *text, *clause;
};
extern const struct test_row test_rows[];

#define TEST(name, rounds) {TEST_ROW, rounds, name, 0},
#define NOTE(text) {NOTE_ROW, 0, text, 0},
#define SKIP(reason) {SKIP_ROW, 0, reason, 0},
#define UNSETTLED {UNSETTLED_ROW, 0, 0, 0},
#define LINE(number, text) {LINE_ROW, number, text, 0},
/* Zombies that nothing tells apart. If the line reports one, it exchanges names with the first, for good. */
#define ALIKE(names) {ALIKE_ROW, 0, names, 0},
/* Results are parted by |, and those of racing calls by commas. `cannot` allows that the line is not run,
   since its caller is stopped or dead; the round then ends there. */
#define EXPECT(results, clause) {EXPECT_ROW, 0, results, clause},
/* A wrong result that breaks another clause than EXPECT names. A * stands for any text. */
#define BLAME(result, clause) {BLAME_ROW, 0, result, clause},
/* Where later results depend on this one, THEN picks the path of the next line; by default it is 0. */
#define THEN(results, path) {THEN_ROW, path, results, 0},
#define ON_PATH(path) {PATH_ROW, path, 0, 0},
#define CANNOT_FOLLOW {STOP_ROW, 0, 0, 0},

#ifdef ALL_TESTS /* the tests' files are included in one array */
#define BEGIN_TEST
#define END_TEST
#else
#define BEGIN_TEST const struct test_row test_rows[] = {
#define END_TEST                                                                                             \
  { NO_ROW, 0, 0, 0 }                                                                                        \
  }                                                                                                          \
  ;
#endif

#endif
