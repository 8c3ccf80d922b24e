/* Messages between the library and its worker. docs/protocol.md defines them. */
#ifndef CHORDPLUGINS_WIRE_H
#define CHORDPLUGINS_WIRE_H

#include <stdint.h>

#include "process.h"

#define WIRE_VERSION 2

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "numbers are sent as they lie in memory");

typedef struct {
    char tag[4];
    uint32_t size;
    char *body; /* followed by a NUL; the receiver frees it */
} Message;

bool wire_is(const Message *message, const char *tag);
Status wire_send(Process *process, const char *tag, const void *body, size_t size);

/* The next reply, after at most `most_busy` messages that only say that the worker is at work. */
Status wire_receive(Process *process, Message *reply, uint64_t most_busy);

#endif
