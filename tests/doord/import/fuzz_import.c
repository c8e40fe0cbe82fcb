// SPDX-License-Identifier: GPL-2.0-only
/* Whatever can be imported changes nothing the second time, nor does its export. */
#include "club.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void import_the_export(void)
{
	size_t size;
	char *text;
	FILE *file = open_memstream(&text, &size);

	export_people(&club_db, file);
	fclose(file);
	assert(club_import(text, size, true) == 0);
	free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (!club_db.sqlite)
		club_open();
	db_begin(&club_db);
	if (size && club_import(data, size, false) > 0) {
		assert(club_import(data, size, false) == 0);
		import_the_export();
	}
	db_reset(&club_db);
	return 0;
}
