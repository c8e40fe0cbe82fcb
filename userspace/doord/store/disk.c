// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/magic.h>
#include <mntent.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "doord/store/disk.h"
#include "lib/text.h"

/* By trying: a file system that has stopped after an error may still call itself writable. */
bool disk_is_read_only(int folder)
{
	int fd = openat(folder, ".", O_TMPFILE | O_WRONLY | O_CLOEXEC, 0600);

	if (fd < 0)
		return errno == EROFS;
	close(fd);
	return false;
}

/* An overlay that the initramfs has made may have its upper folder out of sight. */
static bool booted_into_overlay(void)
{
	FILE *file = fopen("/proc/cmdline", "re");
	char word[256];
	bool found = false;

	if (!file)
		return false;
	while (!found && fscanf(file, "%255s", word) == 1)
		found = !strcmp(word, "boot=overlay") || strstr(word, "overlayroot=tmpfs") == word;
	fclose(file);
	return found;
}

static bool upper_folder_is_in_ram(const struct mntent *mount)
{
	const char *option = hasmntopt(mount, "upperdir");
	char upper[PATH_MAX];
	struct statfs system;

	if (!option)
		return false;
	text_copy(upper, option + strlen("upperdir="), sizeof(upper));
	*strchrnul(upper, ',') = '\0';
	return !statfs(upper, &system) && system.f_type == TMPFS_MAGIC;
}

static bool is_mounted_over_ram(dev_t device)
{
	FILE *mounts = setmntent("/proc/self/mounts", "re");
	struct mntent *mount;
	struct stat status;
	bool found = false;

	if (!mounts)
		return false;
	while (!found && (mount = getmntent(mounts))) {
		if (strcmp(mount->mnt_type, "overlay") || stat(mount->mnt_dir, &status))
			continue;
		found = status.st_dev == device && upper_folder_is_in_ram(mount);
	}
	endmntent(mounts);
	return found;
}

bool disk_is_ram_overlay(int folder)
{
	struct statfs system;
	struct stat status;

	if (fstatfs(folder, &system) || system.f_type != OVERLAYFS_SUPER_MAGIC)
		return false;
	if (booted_into_overlay())
		return true;
	return !fstat(folder, &status) && is_mounted_over_ram(status.st_dev);
}
