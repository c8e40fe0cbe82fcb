/* SPDX-License-Identifier: GPL-2.0-only */
/* Users' text: checking it, and keeping it harmless in terminals and spreadsheets. */
#ifndef DOORWIRE_TEXT_H
#define DOORWIRE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))
#define DIGITS			"0123456789"
/* Of doors and controllers. */
#define NAME_LETTERS		"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ" DIGITS "_-"

bool text_is_utf8(const char *text, size_t size);
/* UTF-8 without control characters or overrides of the writing direction. */
bool text_is_clean(const char *text);
/* Copy, cutting to fit. NULL counts as empty. */
void text_copy(char *to, const char *from, size_t size);
/* The same, with '?' for each byte that is not clean. */
void text_copy_clean(char *to, const char *from, size_t size);
void text_append(char *to, size_t size, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
/* Strip white space, no-break and zero-width spaces included, in place. */
char *text_trim(char *text);
/* Decimal digits only, and no more than @max. */
bool text_to_number(const char *text, uint64_t max, uint64_t *number);

/* Write a quoted CSV cell and then @end. A would-be formula or comment gets a ' in front. */
void text_write_cell(FILE *file, const char *text, char end);
/* Undo that apostrophe. */
char *text_unguard_cell(char *text);

/* free(), for memory that may have held a PIN or a password. */
void wipe_free(void *memory);

#endif
