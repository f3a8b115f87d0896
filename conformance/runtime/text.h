/* Lines of output, and the few string functions that ISO C lacks. */
#ifndef TEXT_H
#define TEXT_H
#include "footing.h"

enum { LINE_SIZE = 4096 };

/* The runtime keeps away from stdio streams: a test process that calls exit() would flush its copies. */
void say(const char *format, ...) LIKE_PRINTF(1);
void complain(const char *format, ...) LIKE_PRINTF(1);

char *trim(char *text);
bool starts_with(const char *text, const char *prefix);
bool starts_like(const char *text, const char *prefix); /* in any case */
bool is_like(const char *text, const char *word);
char *copy_of(const char *text);
/* Doubles an array whenever its count reaches a power of two. */
void *with_room(void *items, int count, size_t size);

#endif
