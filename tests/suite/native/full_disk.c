// Preloaded, it lets no file grow past 512 bytes through `write`, as on a disk that has just filled.
// A limit on file size would not do: newer lavapipes keep the device's memory in a file, and crash under one.
#define _GNU_SOURCE
#include <errno.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { ROOM = 512 };

ssize_t write(int file, const void *bytes, size_t count) {
    struct stat status;
    if (count > 0 && fstat(file, &status) == 0 && S_ISREG(status.st_mode)) {
        off_t left = ROOM - lseek(file, 0, SEEK_CUR);
        if (left <= 0) {
            errno = ENOSPC;
            return -1;
        }
        count = count < (size_t)left ? count : (size_t)left;
    }
    return syscall(SYS_write, file, bytes, count);
}
