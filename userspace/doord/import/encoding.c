// SPDX-License-Identifier: GPL-2.0-only
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>
#include <wchar.h>

#include "doord/import/shape.h"
#include "lib/text.h"

#define UTF8		"UTF-8"
#define UTF8_MARK	"\ufeff"
#define UTF8_LENGTH_MAX	4

#define STARTS_WITH(data, size, mark) \
	((size) >= sizeof(mark) - 1 && !memcmp(data, mark, sizeof(mark) - 1))

static const char *marked_encoding(const char *data, size_t size)
{
	if (STARTS_WITH(data, size, "\xff\xfe\0\0") || STARTS_WITH(data, size, "\0\0\xfe\xff"))
		return "UTF-32";
	if (STARTS_WITH(data, size, "\xff\xfe") || STARTS_WITH(data, size, "\xfe\xff"))
		return "UTF-16";
	if (STARTS_WITH(data, size, UTF8_MARK))
		return UTF8;
	return NULL;
}

/* Whether it is UTF-8 in part, as when two files were joined or a letter was cut in half. */
static bool is_broken_utf8(const char *data, size_t size)
{
	bool has_letters = false;

	for (size_t i = 0; i + 1 < size; i++) {
		if (data[i] == '\xc3' && (data[i + 1] & 0xc0) == 0x80)
			return true;
		if (data[i] & 0x80 && i + UTF8_LENGTH_MAX <= size)
			has_letters = true;
	}
	for (size_t cut = 1; has_letters && cut < UTF8_LENGTH_MAX; cut++)
		if (text_is_utf8(data, size - cut))
			return true;
	return false;
}

/* NULL if it can only be some code page. */
static const char *evident_encoding(const char *data, size_t size)
{
	size_t zeros[2] = { };

	for (size_t i = 0; i < size && i < 256; i++)
		if (!data[i])
			zeros[i % 2]++;
	if (zeros[0] + zeros[1] >= 4)
		return zeros[0] > zeros[1] ? "UTF-16BE" : "UTF-16LE";
	if (text_is_utf8(data, size))
		return UTF8;
	return NULL;
}

static int convert(struct import_job *job, struct decoded *decoded)
{
	size_t left = decoded->size, room = UTF8_LENGTH_MAX * left + 1, line = 1;
	char *from = (char *)decoded->text, *end;
	iconv_t converter;

	/* After a slash come requests to drop what cannot be read. */
	if (strchr(job->encoding, '/')) {
		job_refuse(job, "the name of an encoding has no slash");
		return job_advise(job, "encoding", "; iconv --list names them");
	}
	converter = iconv_open(UTF8, job->encoding);
	if ((intptr_t)converter == -1) {
		job_refuse(job, "there is no encoding called %s", job->encoding);
		return job_advise(job, "encoding", "; iconv --list names them");
	}
	decoded->copy = malloc(room);
	end = decoded->copy;
	if (end) {
		iconv(converter, &from, &left, &end, &room);
		/* Some converters hold the last letter back, in case an accent follows. */
		iconv(converter, NULL, NULL, &end, &room);
	}
	iconv_close(converter);
	if (!end)
		return fail(&job->refusal.problem, "unavailable",
			    "there is not enough memory for this file");
	decoded->text = decoded->copy;
	decoded->size = end - decoded->copy;
	if (!left)
		return 0;
	for (const char *at = decoded->copy; at < end; at++)
		if (*at == '\n')
			line++;
	job_refuse(job, "line %zu is not %s text: save the file as CSV in UTF-8", line,
		   job->encoding);
	return job_advise(job, "encoding", ", or " ENCODING_HINT);
}

int encoding_decode(struct import_job *job, const char *data, size_t size, struct decoded *decoded)
{
	*decoded = (struct decoded){ .text = data, .size = size };
	if (STARTS_WITH(data, size, "PK\3\4") || STARTS_WITH(data, size, "\xd0\xcf\x11\xe0"))
		return job_refuse(job, "this is a spreadsheet's own format: save it as CSV");
	job->encoding = marked_encoding(data, size) ?: job->options.encoding;
	if (!job->encoding)
		job->encoding = evident_encoding(data, size);
	if (!job->encoding && is_broken_utf8(data, size)) {
		job_refuse(job, "this file mixes encodings or is cut short: save it all as UTF-8");
		return job_advise(job, "encoding", ", or " ENCODING_HINT);
	}
	if (!job->encoding) {
		job->encoding = "WINDOWS-1252";
		job->encoding_assumed = true;
	}
	if ((strcmp(job->encoding, UTF8) || !text_is_utf8(data, size)) && convert(job, decoded))
		return -1;
	if (memchr(decoded->text, '\0', decoded->size))
		return job_refuse(job, "this is not a text file: save it as CSV");
	if (job->encoding_assumed) {
		job_warn(job, 0, "", "the file is not UTF-8, and was taken for Windows-1252");
		job_advise(job, "encoding", ". If names come out wrong, " ENCODING_HINT);
	}
	if (STARTS_WITH(decoded->text, decoded->size, UTF8_MARK)) {
		decoded->text += strlen(UTF8_MARK);
		decoded->size -= strlen(UTF8_MARK);
	}
	return 0;
}

static bool is_among(int32_t letter, const wchar_t *letters)
{
	return letter && wcschr(letters, letter);
}

static bool is_small(int32_t letter)
{
	return utf8proc_category(letter) == UTF8PROC_CATEGORY_LL;
}

/* Pairs that Western languages do not write, but that Polish, Czech or Turkish turn into. */
static bool is_odd_pair(int32_t first, int32_t second)
{
	if (is_among(first, L"ì"))
		return is_small(second);
	if (is_among(first, L"ñ"))
		return is_among(second, L"bcdgklmnprstz");
	if (is_among(first, L"èÈ"))
		return is_among(second, L"aeiouáéíý");
	if (is_among(first, L"øØ"))
		return is_among(second, L"áíý");
	if (is_among(first, L"œŒ"))
		return !is_among(second, L"uUiIlLdDbB");
	if (is_among(first, L"iI"))
		return is_among(second, L"æ");
	return is_small(first) && second >= 0xc0 && second < 0xdf;
}

bool encoding_is_garbled(const char *name)
{
	const utf8proc_uint8_t *at = (const utf8proc_uint8_t *)name;
	int32_t before = 0, letter;
	int run = 0;

	for (; *at; before = letter) {
		at += utf8proc_iterate(at, -1, &letter);
		if (letter < 0 || is_odd_pair(before, letter))
			return true;
		if (letter < 0x80 || is_among(letter, L"\u00a0‘’“”–—´·«»ªº°®")) {
			run = 0;
			continue;
		}
		if (!is_small(letter) && utf8proc_category(letter) != UTF8PROC_CATEGORY_LU)
			return true;
		/* Other alphabets have no plain letters in between. */
		if (++run == 3)
			return true;
	}
	return false;
}
