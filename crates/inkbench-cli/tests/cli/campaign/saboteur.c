/* Preloaded into inkbench, this strikes at a chosen step of its progress, whatever the load.
 *
 * A step is a call that changes a file, and has a kind:
 *   b  a write to the simulator's state or log, so something has happened on the bench
 *   B  the same, while the last state written has the booster on
 *   w  a write to any other file
 *   c  the creation of any other file or folder
 *   p  a write to standard output or standard error
 *
 * SABOTAGE is "WHO FAULT KIND INDEX A B". Each step adds WHO and its kind to the file `journal`,
 * as does `!` each time that the fault takes effect.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { HUNG_AFTER_S = 240, MOST_FILES = 256, SIMULATORS = 'b', INKBENCHS = 'w' };

static char who, fault[16], awaited, owner[MOST_FILES];
static int a, b, journal, reader = -1, copy = -1;
static _Atomic int steps_left, steps_since;
static _Atomic bool armed, booster_on;
static bool spared[MOST_FILES];

static bool is(const char *name) { return strcmp(fault, name) == 0; }

static void note(char what) { syscall(SYS_write, journal, (char[]){who, what}, 2); }

__attribute__((constructor)) static void begin(void) {
    int index, ends[2];
    if (sscanf(getenv("SABOTAGE"), "%c %15s %c %d %d %d", &who, fault, &awaited, &index, &a, &b) != 6) abort();
    steps_left = index;
    /* A driver that inkbench starts is left alone. */
    unsetenv("LD_PRELOAD");
    alarm(HUNG_AFTER_S);
    journal = open("journal", O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
    /* Descriptor A becomes a real pipe. What goes in while it has a reader is copied to its file. */
    if (is("close-pipe")) {
        if (pipe2(ends, O_CLOEXEC) != 0) abort();
        copy = fcntl(a, F_DUPFD_CLOEXEC, 3);
        reader = ends[0];
        dup2(ends[1], a);
        close(ends[1]);
    }
}

static void step(char kind) {
    note(kind);
    /* Signal B follows signal A, three steps into its clearing up. */
    if (armed && is("signal") && b != 0 && ++steps_since == 3) note('!'), raise(b);
    if (kind != awaited || steps_left-- != 0) return;
    armed = true;
    if (is("signal")) note('!'), raise(a);
    if (is("close-pipe")) close(reader);
    if (is("pause")) {
        note('!');
        while (access("go", F_OK) != 0) usleep(1000);
    }
}

/* A disk's fault hits the results, and with A the rig's markers and the temporary files too. */
static bool is_spared(const char *path) { return a == 0 && strncmp(path, "out", 3) != 0; }

static bool refuses_to_create(const char *path) {
    if (access(path, F_OK) == 0) return false;
    step('c');
    if (!armed || is_spared(path) || !(is("fill-disk") || is("forbid"))) return false;
    note('!');
    errno = is("forbid") ? EACCES : ENOSPC;
    return true;
}

int mkdir(const char *path, mode_t mode) {
    bool is_simulators = strcmp(path, "rig") == 0;
    return !is_simulators && refuses_to_create(path) ? -1 : mkdirat(AT_FDCWD, path, mode);
}

int open64(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    mode_t mode = (flags & O_CREAT) ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    bool is_simulators = strstr(path, "rig/simulator.") == path || strstr(path, "seen-") == path;
    if (flags & O_CREAT && !is_simulators && refuses_to_create(path)) return -1;
    int fd = openat(AT_FDCWD, path, flags, mode);
    if (fd >= 0 && fd < MOST_FILES) {
        owner[fd] = is_simulators ? SIMULATORS : INKBENCHS;
        spared[fd] = is_simulators || is_spared(path);
    }
    return fd;
}

static bool holds(const void *bytes, size_t count, const char *text) {
    return memmem(bytes, count, text, strlen(text)) != NULL;
}

ssize_t write(int fd, const void *bytes, size_t count) {
    struct stat file;
    bool was_armed = armed;
    if (fd == 1 || fd == 2) {
        step('p');
        if (is("close-pipe") && fd == a) armed ? note('!') : (void)syscall(SYS_write, copy, bytes, count);
    } else if (fd < MOST_FILES && owner[fd] && fstat(fd, &file) == 0 && S_ISREG(file.st_mode)) {
        step(owner[fd] == SIMULATORS && booster_on ? 'B' : owner[fd]);
        if (owner[fd] == SIMULATORS && holds(bytes, count, "\"booster_on\"")) {
            booster_on = holds(bytes, count, "\"booster_on\": true");
        }
        if (armed && is("fill-disk") && !spared[fd]) {
            /* B per cent of the write that fills the disk still fits. */
            count = was_armed ? 0 : count * b / 100;
            if (count == 0) return note('!'), errno = ENOSPC, -1;
        }
    }
    return syscall(SYS_write, fd, bytes, count);
}
