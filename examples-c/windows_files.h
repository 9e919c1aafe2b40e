/* For Windows: the POSIX calls on files that the examples make, as far as they use them. */
#ifndef WINDOWS_FILES_H
#define WINDOWS_FILES_H

#include <errno.h>
#include <io.h>
#include <stdio.h>
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

static inline int posix_result(BOOL worked) {
    if (!worked) errno = GetLastError() == ERROR_ACCESS_DENIED ? EACCES : EIO;
    return worked ? 0 : -1;
}

#define fsync _commit

/* The C library's own does not replace a file. */
#define rename(from, to) posix_result(MoveFileExA(from, to, MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH))

/* Waits for other holders. Locks bar reading here, so this one is on a byte far past the end. */
static inline int lock_for_writing(int file) {
    OVERLAPPED place = {.OffsetHigh = 1u << 30};
    return posix_result(LockFileEx((HANDLE)_get_osfhandle(file), LOCKFILE_EXCLUSIVE_LOCK, 0, 1, 0, &place));
}

/* NULL if it fails. */
static inline void *map_shared(int file, size_t size, BOOL writes) {
    HANDLE handle = (HANDLE)_get_osfhandle(file);
    HANDLE mapping = CreateFileMappingA(handle, NULL, writes ? PAGE_READWRITE : PAGE_READONLY, 0, 0, NULL);
    void *start = mapping ? MapViewOfFile(mapping, writes ? FILE_MAP_WRITE : FILE_MAP_READ, 0, 0, size) : NULL;
    posix_result(start != NULL);
    if (mapping) CloseHandle(mapping);
    return start;
}

#endif
