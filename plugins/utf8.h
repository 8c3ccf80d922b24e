/* Some hosts crash on a name or a label that is not UTF-8, so none is passed on unchecked. */
#ifndef CHORDPLUGINS_UTF8_H
#define CHORDPLUGINS_UTF8_H

#include <stdbool.h>

bool is_utf8(const char *text);

#endif
