#include "wire.h"

#include <stdlib.h>
#include <string.h>

#define HEADER_SIZE 8

bool wire_is(const Message *message, const char *tag) {
    return !memcmp(message->tag, tag, sizeof message->tag);
}

Status wire_send(Process *process, const char *tag, const void *body, size_t size) {
    Message header = {.size = (uint32_t)size};
    memcpy(header.tag, tag, sizeof header.tag);
    Status status = process_write(process, &header, HEADER_SIZE);
    return status == STATUS_OK ? process_write(process, body, size) : status;
}

static bool is_plausible(const Message *header) {
    if (wire_is(header, "BUSY")) return header->size == 0;
    if (wire_is(header, "DATA") || wire_is(header, "PART")) return header->size <= 1 << 30;
    return (wire_is(header, "REDY") || wire_is(header, "FAIL")) && header->size <= 1 << 16;
}

Status wire_receive(Process *process, Message *reply, uint64_t most_busy) {
    *reply = (Message){0};
    for (uint64_t busy = 0;; busy++) {
        Status status = process_read(process, reply, HEADER_SIZE);
        if (status != STATUS_OK) return status;
        if (!is_plausible(reply)) return STATUS_RUBBISH;
        if (!wire_is(reply, "BUSY")) break;
        if (busy == most_busy) return STATUS_HUNG;
    }
    reply->body = malloc(reply->size + 1);
    if (!reply->body) return STATUS_NO_MEMORY;
    reply->body[reply->size] = '\0';
    return process_read(process, reply->body, reply->size);
}
