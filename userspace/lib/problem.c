// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <stdio.h>

#include "lib/problem.h"
#include "lib/text.h"

void problem_set(struct problem *problem, const char *code, const char *format, ...)
{
	char message[sizeof(problem->message)];
	va_list arguments;

	/* By way of a copy, so that a message can quote the one before it. */
	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	problem->code = code;
	text_copy_clean(problem->message, message, sizeof(problem->message));
}
