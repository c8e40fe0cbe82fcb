// SPDX-License-Identifier: GPL-2.0-only
/*
 * A bad disk, for LD_PRELOAD. Writes, syncs and renames hang while the file
 * $DISK_STALL exists. With $DISK_KILL set to N, the Nth of them is the process's end.
 * SQLite's writes fail while the file $DISK_FULL exists.
 * While $DISK_READ_ONLY exists, it can neither write nor open a file for writing.
 * $STRIKE_KILL ends it just after its Nth write to an LED's files.
 * $CLOCK_SHIFT puts the wall clock forward by so many seconds.
 * The monotonic clock is a month further while the file $MONTH_PASSED exists.
 */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static bool is_on(const char *variable)
{
	const char *file = getenv(variable);

	return file && !access(file, F_OK);
}

static void misbehave(void)
{
	const char *fatal = getenv("DISK_KILL");
	static long count;

	while (is_on("DISK_STALL"))
		usleep(10000);
	if (fatal && __atomic_add_fetch(&count, 1, __ATOMIC_RELAXED) >= strtol(fatal, NULL, 10))
		raise(SIGKILL);
}

ssize_t pwrite64(int fd, const void *data, size_t size, off64_t offset)
{
	typeof(pwrite64) *real = dlsym(RTLD_NEXT, __func__);

	misbehave();
	if (is_on("DISK_FULL")) {
		errno = ENOSPC;
		return -1;
	}
	if (is_on("DISK_READ_ONLY")) {
		errno = EROFS;
		return -1;
	}
	return real(fd, data, size, offset);
}

int open64(const char *path, int flags, ...)
{
	va_list arguments;
	mode_t mode;

	va_start(arguments, flags);
	mode = va_arg(arguments, mode_t);
	va_end(arguments);
	if (flags & O_ACCMODE && strstr(path, "/state/") && is_on("DISK_READ_ONLY")) {
		errno = EROFS;
		return -1;
	}
	return syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}

ssize_t write(int fd, const void *data, size_t size)
{
	ssize_t result = syscall(SYS_write, fd, data, size);
	const char *fatal = getenv("STRIKE_KILL");
	char link[32], path[256] = "";
	static long count;

	snprintf(link, sizeof(link), "/proc/self/fd/%d", fd);
	if (fatal && readlink(link, path, sizeof(path) - 1) > 0 && strstr(path, "/leds/") &&
	    ++count >= strtol(fatal, NULL, 10))
		raise(SIGKILL);
	return result;
}

int fsync(int fd)
{
	misbehave();
	return syscall(SYS_fsync, fd);
}

int fdatasync(int fd)
{
	misbehave();
	return syscall(SYS_fdatasync, fd);
}

int renameat(int from_folder, const char *from, int to_folder, const char *to)
{
	misbehave();
	return renameat2(from_folder, from, to_folder, to, 0);
}

int clock_gettime(clockid_t clock, struct timespec *time)
{
	typeof(clock_gettime) *real = dlsym(RTLD_NEXT, __func__);
	const char *shift = getenv("CLOCK_SHIFT");
	int result = real(clock, time);

	if (shift && clock == CLOCK_REALTIME)
		time->tv_sec += strtoll(shift, NULL, 10);
	if (clock == CLOCK_MONOTONIC && is_on("MONTH_PASSED"))
		time->tv_sec += 30L * 86400;
	return result;
}
