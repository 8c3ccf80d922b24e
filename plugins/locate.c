#define _GNU_SOURCE
#include "locate.h"

#define LONGEST_PATH 4096

static const char inside_this_library = 0;

#ifdef _WIN32
#include <wchar.h>
#include <windows.h>

FILE *open_manifest(void) {
    HMODULE library;
    wchar_t path[LONGEST_PATH + sizeof MANIFEST_NAME];
    DWORD flags =
        GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
    if (!GetModuleHandleExW(flags, (const void *)&inside_this_library, &library)) return NULL;
    wchar_t *slash = GetModuleFileNameW(library, path, LONGEST_PATH) ? wcsrchr(path, L'\\') : NULL;
    if (!slash) return NULL;
    wcscpy(slash + 1, L"" MANIFEST_NAME);
    return _wfopen(path, L"rb");
}

#else
#include <dlfcn.h>
#include <string.h>

FILE *open_manifest(void) {
    Dl_info library;
    char path[LONGEST_PATH + sizeof MANIFEST_NAME];
    const char *slash =
        dladdr(&inside_this_library, &library) ? strrchr(library.dli_fname, '/') : NULL;
    if (!slash || slash - library.dli_fname >= LONGEST_PATH) return NULL;
    int folder_length = (int)(slash - library.dli_fname);
    snprintf(path, sizeof path, "%.*s/" MANIFEST_NAME, folder_length, library.dli_fname);
    return fopen(path, "rb");
}
#endif
