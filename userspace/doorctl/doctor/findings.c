// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <string.h>

#include "doorctl/doctor/findings.h"
#include "lib/getters.h"

void find(struct examination *exam, const char *code, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	json_array_append_new(exam->findings,
			      json_pack("{s:s, s:s, s:o}", "subject", exam->subject, "code", code,
					"advice", json_vsprintf(format, arguments)));
	va_end(arguments);
}

bool subject_has_finding(const struct examination *exam)
{
	json_t *finding;
	size_t i;

	json_array_foreach(exam->findings, i, finding)
		if (!strcmp(field_text(finding, "subject"), exam->subject))
			return true;
	return false;
}
