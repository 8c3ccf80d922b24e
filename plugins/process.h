/* A child process whose standard input is a two-way channel to us. It inherits our standard
 * error, as its standard output too, and nothing else. */
#ifndef CHORDPLUGINS_PROCESS_H
#define CHORDPLUGINS_PROCESS_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { STATUS_OK, STATUS_ENDED, STATUS_HUNG, STATUS_RUBBISH, STATUS_NO_MEMORY } Status;

typedef struct Process Process;

/* command[0] must be an absolute path. Gives NULL and sets errno if it cannot be started.
 * A read or a write is STATUS_HUNG once no byte has moved for `patience` seconds. */
Process *process_start(const char *const *command, int patience);

Status process_read(Process *process, void *bytes, size_t size);
Status process_write(Process *process, const void *bytes, size_t size);

/* Ends the process and its children, and frees it. Gives its exit status, or minus its signal. */
int process_stop(Process *process);

#endif
