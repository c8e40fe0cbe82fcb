// SPDX-License-Identifier: GPL-2.0-only
#include <unistd.h>

#include "lib/config_txt.h"
#include "lib/text.h"

const char *config_txt_path(void)
{
	/* Where both exist, the second is only a note that the file has moved. */
	static const char *const paths[] = { "/boot/firmware/config.txt", "/boot/config.txt" };

	for (size_t i = 0; i < ARRAY_SIZE(paths); i++)
		if (!access(paths[i], F_OK))
			return paths[i];
	return NULL;
}
