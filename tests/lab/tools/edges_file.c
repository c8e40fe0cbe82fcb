// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "edges_file.h"

void edges_file_read(struct wave *wave, const char *path, int (*line_of)(const char *name))
{
	double time_us, last_us = 0, duration_us = 0;
	FILE *file = fopen(path, "r");
	char *buffer = NULL, name[16], extra;
	size_t room = 0;
	int level;

	if (!file)
		err(1, "%s", path);
	for (int number = 1; getline(&buffer, &room, file) > 0; number++) {
		char *text = buffer + (strncmp(buffer, "\xef\xbb\xbf", 3) ? 0 : 3);

		text += strspn(text, " \t\r\n");
		if (!*text || sscanf(text, "# duration_us: %lf", &duration_us) == 1 || *text == '#')
			continue;
		if (sscanf(text, "%lf %15s %d %c", &time_us, name, &level, &extra) != 3 ||
		    level < 0 || level > 1)
			errx(1, "%s:%d: expected \"MICROSECONDS LINE 0|1\"", path, number);
		if (!(time_us >= last_us))
			errx(1, "%s:%d: the time goes backwards", path, number);
		if (line_of(name) < 0)
			errx(1, "%s:%d: the line is not d0, d1, data or rx", path, number);
		wave_edge(wave, wave->end_us + time_us, line_of(name), level);
		last_us = time_us;
	}
	if (!wave->count)
		errx(1, "%s: no edges", path);
	wave->end_us += duration_us > last_us ? duration_us : last_us;
	free(buffer);
	fclose(file);
}
