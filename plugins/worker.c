#include "worker.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "results.h"
#include "utf8.h"
#include "wire.h"

#define FAULT_PREFIX "chordplugins failed: "
#define SEE_DOCTOR "; run 'chordplugins doctor'"

/* A worker that keeps saying that it is busy gets this many times the patience, and as long
 * again as its audio lasts. */
#define BUSY_PATIENCE 15

/* More frames than any recording has, with room to add those so far. */
#define NEVER (INT64_MAX / 2)

void worker_stop(Worker *worker) {
    if (worker->process) process_stop(worker->process);
    worker->process = NULL;
}

void worker_fail(Worker *worker, const char *format, ...) {
    char *cause = strcpy(worker->fault, FAULT_PREFIX) + strlen(FAULT_PREFIX);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof worker->fault - strlen(FAULT_PREFIX), format, arguments);
    va_end(arguments);
    bool readable = is_utf8(cause);
    for (char *at = cause; *at; at++)
        if ((unsigned char)*at < ' ' || (!readable && *at & 0x80)) *at = '?';
    fprintf(stderr, "chordplugins: %s: %s\n", worker->plugin->descriptor.identifier, cause);
    fflush(stderr);
    worker_stop(worker);
}

static void fail_with_status(Worker *worker, Status status) {
    if (status == STATUS_ENDED) {
        int ending = process_stop(worker->process);
        worker->process = NULL;
        worker_fail(worker, "the worker ended with %s %d" SEE_DOCTOR,
                    ending < 0 ? "signal" : "exit status", abs(ending));
    } else if (status == STATUS_HUNG) {
        worker_fail(worker, "the worker stopped answering" SEE_DOCTOR);
    } else if (status == STATUS_RUBBISH) {
        worker_fail(worker, "the worker's reply makes no sense" SEE_DOCTOR);
    } else {
        worker_fail(worker, "out of memory");
    }
}

/* Gives the reply if it has the `expected` tag. Any other is a fault, and has no body. */
static Message receive(Worker *worker, const char *expected, int64_t extra_seconds) {
    Message reply = {0};
    if (!worker->process) return reply;
    int64_t most_busy = BUSY_PATIENCE * (int64_t)worker->manifest->patience + extra_seconds;
    Status status = wire_receive(worker->process, &reply, (uint64_t)most_busy);
    if (status != STATUS_OK) {
        fail_with_status(worker, status);
    } else if (wire_is(&reply, "FAIL")) {
        worker_fail(worker, "%s", reply.body);
    } else if (expected && wire_is(&reply, expected)) {
        return reply;
    } else {
        fail_with_status(worker, STATUS_RUBBISH);
    }
    free(reply.body);
    return (Message){0};
}

static void request(Worker *worker, const char *tag, const void *body, size_t size) {
    if (!worker->process) return;
    Status status = wire_send(worker->process, tag, body, size);
    if (status == STATUS_ENDED)
        receive(worker, NULL, 0); /* It may have said why before it left. */
    else if (status != STATUS_OK)
        fail_with_status(worker, status);
}

static char *append(char *end, const void *bytes, size_t size) {
    return (char *)memcpy(end, bytes, size) + size;
}

static void request_open(Worker *worker, Layout layout, const float *parameters) {
    const uint32_t version = WIRE_VERSION;
    const Plugin *plugin = worker->plugin;
    size_t identifier_size = strlen(plugin->descriptor.identifier) + 1;
    size_t fingerprint_size = strlen(plugin->fingerprint) + 1;
    size_t parameters_size = plugin->descriptor.parameterCount * sizeof *parameters;
    size_t size =
        sizeof version + sizeof layout + identifier_size + fingerprint_size + parameters_size;
    char *body = malloc(size);
    if (!body) {
        fail_with_status(worker, STATUS_NO_MEMORY);
        return;
    }
    char *end = append(body, &version, sizeof version);
    end = append(end, &layout, sizeof layout);
    end = append(end, plugin->descriptor.identifier, identifier_size);
    end = append(end, plugin->fingerprint, fingerprint_size);
    append(end, parameters, parameters_size);
    request(worker, "OPEN", body, size);
    free(body);
}

bool worker_start(Worker *worker, Layout layout, const float *parameters) {
    const uint32_t version = WIRE_VERSION;
    const char *const *command = worker->manifest->command;
    worker_stop(worker);
    worker->fault[0] = '\0';
    worker->fault_shown = 0;
    worker->process = process_start(command, worker->manifest->patience);
    if (!worker->process) {
        worker_fail(worker, "cannot start %s: %s" SEE_DOCTOR, command[0], strerror(errno));
        return false;
    }
    request_open(worker, layout, parameters);
    Message ready = receive(worker, "REDY", 0);
    if (ready.body && (ready.size < sizeof version || memcmp(ready.body, &version, sizeof version)))
        worker_fail(worker, "the worker speaks another version of the protocol; "
                            "run 'chordplugins install'");
    else if (ready.body && ready.size != sizeof version + sizeof worker->first_wait)
        fail_with_status(worker, STATUS_RUBBISH);
    else if (ready.body)
        memcpy(&worker->first_wait, ready.body + sizeof version, sizeof worker->first_wait);
    free(ready.body);
    return worker->process != NULL;
}

void worker_send_audio(Worker *worker, const float *interleaved, size_t count) {
    if (count) request(worker, "PUSH", interleaved, count * sizeof *interleaved);
}

int64_t worker_poll(Worker *worker, VampFeatureList *lists, int64_t origin, int64_t duration) {
    uint32_t wait = 0;
    request(worker, "POLL", NULL, 0);
    Message part = receive(worker, "PART", duration / NANOSECONDS);
    if (part.body) {
        if (part.size >= sizeof wait && results_parse(lists, worker->plugin, part.body + sizeof wait,
                                                      part.size - sizeof wait, origin))
            memcpy(&wait, part.body, sizeof wait);
        else
            fail_with_status(worker, STATUS_RUBBISH);
    }
    free(part.body);
    if (!worker->fault[0]) return wait;
    /* A stream may never end, so its host is told now. */
    results_show_fault(lists, worker->plugin, worker->fault, origin + duration, 0);
    worker->fault_shown = duration;
    return NEVER;
}

void worker_finish(Worker *worker, VampFeatureList *lists, int64_t origin, int64_t duration) {
    request(worker, "DONE", NULL, 0);
    Message data = receive(worker, "DATA", duration / NANOSECONDS);
    if (data.body && !results_parse(lists, worker->plugin, data.body, data.size, origin))
        fail_with_status(worker, STATUS_RUBBISH);
    free(data.body);
    if (worker->fault[0])
        results_show_fault(lists, worker->plugin, worker->fault, origin + worker->fault_shown,
                           duration - worker->fault_shown);
    worker->fault_shown = 0;
}

void worker_reset(Worker *worker) {
    request(worker, "DROP", NULL, 0);
}
