// SPDX-License-Identifier: GPL-2.0-only
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "lib/reader_sysfs.h"

bool reader_is_virtual(const char *name)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "/sys/class/misc/%s/inject", name);
	return !access(path, F_OK);
}

bool reader_settings(const char *name, char line[READER_SETTINGS_SIZE])
{
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "/sys/class/misc/%s/device/settings", name);
	file = fopen(path, "re");
	if (!file)
		return false;
	line[fread(line, 1, READER_SETTINGS_SIZE - 1, file)] = '\0';
	line[strcspn(line, "\n")] = '\0';
	fclose(file);
	return true;
}

bool reader_driver_is_built_in(const char *driver)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "/sys/module/%s/initstate", driver);
	return access(path, F_OK) != 0;
}
