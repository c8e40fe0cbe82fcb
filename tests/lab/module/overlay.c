// SPDX-License-Identifier: GPL-2.0-only
/* Applies and removes overlays live: "apply NAME FILE" and "remove NAME". */
#include <linux/device.h>
#include <linux/kernel_read_file.h>
#include <linux/of.h>
#include <linux/sizes.h>
#include <linux/vmalloc.h>

#include "lab.h"

static struct overlay {
	char name[32];
	int id;
} overlays[32];
static int overlay_count;
static DEFINE_MUTEX(overlay_lock);

static int overlay_apply_blob(void *blob, u32 size, int *id)
{
#if KERNEL_VERSION(6, 6, 0) > LINUX_VERSION_CODE
	return of_overlay_fdt_apply(blob, size, id);
#else
	return of_overlay_fdt_apply(blob, size, id, NULL);
#endif
}

static int overlay_apply(const char *name, const char *path)
{
	struct overlay *overlay = &overlays[overlay_count];
	void *blob = NULL;
	ssize_t size;
	int error;

	if (overlay_count == ARRAY_SIZE(overlays))
		return -ENOSPC;
	size = kernel_read_file_from_path(path, 0, &blob, SZ_1M, NULL, READING_UNKNOWN);
	if (size < 0)
		return size;
	error = overlay_apply_blob(blob, size, &overlay->id);
	vfree(blob);
	if (error) {
		of_overlay_remove(&overlay->id);
		return error;
	}
	strscpy(overlay->name, name, sizeof(overlay->name));
	overlay_count++;
	/* The kernel defers an overlay's first probe, and tries again from a worker. */
	wait_for_device_probe();
	return 0;
}

static int overlay_remove(const char *name)
{
	for (int i = overlay_count - 1; i >= 0; i--) {
		int error;

		if (strcmp(overlays[i].name, name))
			continue;
		error = of_overlay_remove(&overlays[i].id);
		if (!error)
			memmove(&overlays[i], &overlays[i + 1],
				(--overlay_count - i) * sizeof(overlays[0]));
		return error;
	}
	return -ENOENT;
}

static int overlay_command(char *text)
{
	char *verb = strsep(&text, " "), *name = strsep(&text, " ");
	int error = -EINVAL;

	mutex_lock(&overlay_lock);
	if (text && !strcmp(verb, "apply"))
		error = overlay_apply(name, text);
	else if (name && !strcmp(verb, "remove"))
		error = overlay_remove(name);
	mutex_unlock(&overlay_lock);
	return error;
}

static void overlay_report(struct seq_file *out)
{
	mutex_lock(&overlay_lock);
	for (int i = overlay_count - 1; i >= 0; i--)
		seq_printf(out, "%s\n", overlays[i].name);
	mutex_unlock(&overlay_lock);
}

void overlays_init(void)
{
	static const struct lab_file file = { overlay_command, overlay_report };

	lab_file_create("overlays", &file);
}
