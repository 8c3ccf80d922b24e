#define _GNU_SOURCE
#include "process.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* Writing to a dead worker must not raise SIGPIPE in the host, and macOS has its own ways. */
#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron())
#define SOCKET_TYPE SOCK_STREAM
#define SEND_FLAGS 0
#define SPAWN_FLAGS POSIX_SPAWN_CLOEXEC_DEFAULT
#else
#define SOCKET_TYPE (SOCK_STREAM | SOCK_CLOEXEC)
#define SEND_FLAGS MSG_NOSIGNAL
#define SPAWN_FLAGS 0
#endif

struct Process {
    pid_t id;
    int socket;
    int patience;
};

/* A host that closed a standard stream would otherwise find our socket in its place. */
static int move_above_standard_streams(int descriptor) {
    int moved = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(descriptor);
    return moved;
}

static bool configure_socket(int socket) {
    /* Room for a few batches lets the host decode while the worker analyses. */
    const int room = 1 << 20;
    setsockopt(socket, SOL_SOCKET, SO_SNDBUF, &room, sizeof room);
#ifdef __APPLE__
    if (setsockopt(socket, SOL_SOCKET, SO_NOSIGPIPE, &(int){1}, sizeof(int))) return false;
#endif
    return fcntl(socket, F_SETFL, O_NONBLOCK) == 0;
}

static void close_other_descriptors(posix_spawn_file_actions_t *actions) {
#ifdef __APPLE__
    (void)actions; /* SPAWN_FLAGS does it. */
#else
    DIR *folder = opendir("/proc/self/fd");
    if (!folder) return;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        int descriptor = atoi(entry->d_name);
        if (descriptor > STDERR_FILENO) posix_spawn_file_actions_addclose(actions, descriptor);
    }
    closedir(folder);
#endif
}

static void arrange_descriptors(posix_spawn_file_actions_t *actions, int channel) {
    posix_spawn_file_actions_adddup2(actions, channel, STDIN_FILENO);
    if (fcntl(STDERR_FILENO, F_GETFD) < 0)
        posix_spawn_file_actions_addopen(actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    else
        posix_spawn_file_actions_adddup2(actions, STDERR_FILENO, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(actions, STDOUT_FILENO, STDERR_FILENO);
    close_other_descriptors(actions);
}

/* The child gets a process group of its own: Ctrl-C is for the host, and one kill ends it all. */
static int spawn(pid_t *id, const char *const *command, int channel) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t none;
    if (command[0][0] != '/') return ENOENT;
    int error = posix_spawnattr_init(&attributes);
    if (error) return error;
    sigemptyset(&none);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes,
                             POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP | SPAWN_FLAGS);
    error = posix_spawn_file_actions_init(&actions);
    if (!error) {
        arrange_descriptors(&actions, channel);
        error = posix_spawn(id, command[0], &actions, &attributes, (char *const *)command, environ);
        posix_spawn_file_actions_destroy(&actions);
    }
    posix_spawnattr_destroy(&attributes);
    return error;
}

Process *process_start(const char *const *command, int patience) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCKET_TYPE, 0, ends)) return NULL;
    int ours = move_above_standard_streams(ends[0]), theirs = move_above_standard_streams(ends[1]);
    Process *process = malloc(sizeof *process);
    bool ready = process && ours >= 0 && theirs >= 0 && configure_socket(ours);
    int error = ready ? spawn(&process->id, command, theirs) : errno;
    if (theirs >= 0) close(theirs);
    if (ready && !error) {
        process->socket = ours;
        process->patience = patience;
        return process;
    }
    if (ours >= 0) close(ours);
    free(process);
    errno = error;
    return NULL;
}

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static bool becomes_ready(const Process *process, short event) {
    struct pollfd watched = {.fd = process->socket, .events = event};
    const double deadline = seconds_now() + process->patience;
    int ready;
    do {
        double left = deadline - seconds_now();
        ready = poll(&watched, 1, left > 0 ? (int)(left * 1000) : 0);
    } while (ready < 0 && errno == EINTR);
    return ready > 0;
}

static Status transfer(Process *process, char *bytes, size_t size, short event) {
    while (size) {
        ssize_t moved = event == POLLIN ? recv(process->socket, bytes, size, 0)
                                        : send(process->socket, bytes, size, SEND_FLAGS);
        if (moved > 0) {
            bytes += moved;
            size -= (size_t)moved;
        } else if (moved == 0 || (errno != EAGAIN && errno != EINTR)) {
            return STATUS_ENDED;
        } else if (!becomes_ready(process, event)) {
            return STATUS_HUNG;
        }
    }
    return STATUS_OK;
}

Status process_read(Process *process, void *bytes, size_t size) {
    return transfer(process, bytes, size, POLLIN);
}

Status process_write(Process *process, const void *bytes, size_t size) {
    return transfer(process, (char *)bytes, size, POLLOUT);
}

int process_stop(Process *process) {
    int status = 0;
    siginfo_t ignored;
    /* If the host has reaped our child itself, its number may be another process's by now. */
    if (waitid(P_PID, (id_t)process->id, &ignored, WEXITED | WNOHANG | WNOWAIT) == 0) {
        kill(-process->id, SIGKILL);
        kill(process->id, SIGKILL); /* in case it has left its group */
        while (waitpid(process->id, &status, 0) < 0 && errno == EINTR) continue;
    }
    close(process->socket);
    free(process);
    return WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
}
