#include "process.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <windows.h>

#define PIPE_ROOM (1 << 20)
#define LONGEST_COMMAND 32767

struct Process {
    HANDLE child, pipe, event;
    HANDLE job; /* ends the worker when it is closed, which the host's own end also does */
    int patience;
};

static SECURITY_ATTRIBUTES inheritable = {sizeof inheritable, NULL, TRUE};

static void release(HANDLE handle) {
    if (handle && handle != INVALID_HANDLE_VALUE) CloseHandle(handle);
}

/* Quotes one argument so that the C runtime splits it off unchanged; gives the new end. */
static char *append_quoted(char *end, const char *argument) {
    *end++ = '"';
    for (size_t backslashes = 0;; argument++) {
        if (*argument == '"' || !*argument) {
            memset(end, '\\', backslashes);
            end += backslashes;
        }
        if (!*argument) break;
        if (*argument == '"') *end++ = '\\';
        backslashes = *argument == '\\' ? backslashes + 1 : 0;
        *end++ = *argument;
    }
    *end++ = '"';
    *end++ = ' ';
    return end;
}

static wchar_t *command_line(const char *const *command) {
    size_t room = 0;
    for (size_t i = 0; command[i]; i++) room += 2 * strlen(command[i]) + 3;
    char *line = malloc(room), *end = line;
    wchar_t *wide = line ? malloc(LONGEST_COMMAND * sizeof *wide) : NULL;
    if (wide) {
        for (size_t i = 0; command[i]; i++) end = append_quoted(end, command[i]);
        end[-1] = '\0';
        if (!MultiByteToWideChar(CP_UTF8, 0, line, -1, wide, LONGEST_COMMAND)) wide[0] = L'\0';
    }
    free(line);
    return wide;
}

/* A named pipe, because an anonymous one goes one way and cannot time out. Gives the far end. */
static HANDLE open_pipe(Process *process) {
    wchar_t name[96];
    LARGE_INTEGER now;
    QueryPerformanceCounter(&now);
    swprintf(name, ARRAYSIZE(name), L"\\\\.\\pipe\\chordplugins-%lx-%lx-%lx", GetCurrentProcessId(),
             GetCurrentThreadId(), now.LowPart);
    DWORD mode = PIPE_ACCESS_DUPLEX | FILE_FLAG_OVERLAPPED | FILE_FLAG_FIRST_PIPE_INSTANCE;
    process->pipe =
        CreateNamedPipeW(name, mode, PIPE_REJECT_REMOTE_CLIENTS, 1, PIPE_ROOM, PIPE_ROOM, 0, NULL);
    if (process->pipe == INVALID_HANDLE_VALUE) return INVALID_HANDLE_VALUE;
    return CreateFileW(name, GENERIC_READ | GENERIC_WRITE, 0, &inheritable, OPEN_EXISTING, 0, NULL);
}

/* A host with windows often has no standard error. */
static HANDLE open_log(void) {
    HANDLE self = GetCurrentProcess(), own = GetStdHandle(STD_ERROR_HANDLE), copy;
    if (own && own != INVALID_HANDLE_VALUE &&
        DuplicateHandle(self, own, self, &copy, 0, TRUE, DUPLICATE_SAME_ACCESS))
        return copy;
    return CreateFileW(L"NUL", GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE, &inheritable,
                       OPEN_EXISTING, 0, NULL);
}

static bool open_job(Process *process) {
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {
        .BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE};
    process->job = CreateJobObjectW(NULL, NULL);
    return process->job && SetInformationJobObject(process->job, JobObjectExtendedLimitInformation,
                                                   &limits, sizeof limits);
}

/* The child starts suspended, so that its own children are in the job too: an environment's
 * python.exe only launches the real one. */
static bool spawn(Process *process, wchar_t *line, HANDLE channel, HANDLE log) {
    HANDLE inherited[] = {channel, log};
    SIZE_T size = 0;
    InitializeProcThreadAttributeList(NULL, 1, 0, &size);
    STARTUPINFOEXW startup = {.StartupInfo = {.cb = sizeof startup,
                                              .dwFlags = STARTF_USESTDHANDLES,
                                              .hStdInput = channel,
                                              .hStdOutput = log,
                                              .hStdError = log},
                              .lpAttributeList = malloc(size)};
    PROCESS_INFORMATION started = {0};
    DWORD flags = CREATE_NO_WINDOW | CREATE_SUSPENDED | EXTENDED_STARTUPINFO_PRESENT;
    if (startup.lpAttributeList &&
        InitializeProcThreadAttributeList(startup.lpAttributeList, 1, 0, &size)) {
        if (UpdateProcThreadAttribute(startup.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST,
                                      inherited, sizeof inherited, NULL, NULL))
            CreateProcessW(NULL, line, NULL, NULL, TRUE, flags, NULL, NULL, &startup.StartupInfo,
                           &started);
        DeleteProcThreadAttributeList(startup.lpAttributeList);
    }
    free(startup.lpAttributeList);
    process->child = started.hProcess;
    if (!process->child) return false;
    AssignProcessToJobObject(process->job, process->child);
    ResumeThread(started.hThread);
    release(started.hThread);
    return true;
}

static bool is_absolute(const char *path) {
    return !strncmp(path, "\\\\", 2) || (path[0] && !strncmp(path + 1, ":\\", 2));
}

Process *process_start(const char *const *command, int patience) {
    errno = ENOENT;
    Process *process = is_absolute(command[0]) ? calloc(1, sizeof *process) : NULL;
    if (!process) return NULL;
    process->patience = patience;
    process->event = CreateEventW(NULL, TRUE, FALSE, NULL);
    HANDLE channel = open_pipe(process), log = open_log();
    wchar_t *line = command_line(command);
    bool started = line && process->event && channel != INVALID_HANDLE_VALUE &&
                   log != INVALID_HANDLE_VALUE && open_job(process) &&
                   spawn(process, line, channel, log);
    DWORD error = GetLastError();
    free(line);
    release(channel);
    release(log);
    if (started) return process;
    process_stop(process);
    errno = error == ERROR_FILE_NOT_FOUND || error == ERROR_PATH_NOT_FOUND ? ENOENT : ENOEXEC;
    return NULL;
}

static Status transfer(Process *process, char *bytes, size_t size, bool reading) {
    while (size) {
        OVERLAPPED pending = {.hEvent = process->event};
        DWORD wanted = size < PIPE_ROOM ? (DWORD)size : PIPE_ROOM, moved;
        BOOL done = reading ? ReadFile(process->pipe, bytes, wanted, NULL, &pending)
                            : WriteFile(process->pipe, bytes, wanted, NULL, &pending);
        if (!done && GetLastError() != ERROR_IO_PENDING) return STATUS_ENDED;
        bool late = !done && WaitForSingleObject(process->event, (DWORD)process->patience * 1000);
        if (late) CancelIoEx(process->pipe, &pending);
        if (!GetOverlappedResult(process->pipe, &pending, &moved, TRUE))
            return late ? STATUS_HUNG : STATUS_ENDED;
        bytes += moved;
        size -= moved;
    }
    return STATUS_OK;
}

Status process_read(Process *process, void *bytes, size_t size) {
    return transfer(process, bytes, size, true);
}

Status process_write(Process *process, const void *bytes, size_t size) {
    return transfer(process, (char *)bytes, size, false);
}

int process_stop(Process *process) {
    DWORD status = 0;
    if (process->child) {
        TerminateProcess(process->child, 1);
        WaitForSingleObject(process->child, (DWORD)process->patience * 1000);
        GetExitCodeProcess(process->child, &status);
    }
    release(process->job);
    release(process->child);
    release(process->pipe);
    release(process->event);
    free(process);
    return (int)(status & INT_MAX);
}
