/* SPDX-License-Identifier: GPL-2.0-only */
/* Why something was refused: one of the socket API's error codes, and a sentence. */
#ifndef DOORWIRE_PROBLEM_H
#define DOORWIRE_PROBLEM_H

struct problem {
	const char *code;
	char message[400];
};

void problem_set(struct problem *problem, const char *code, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* For "return fail(...)": functions that take a problem return 0 or -1. */
#define fail(problem, code, ...)	(problem_set(problem, code, __VA_ARGS__), -1)
#define invalid(problem, ...)		fail(problem, "invalid", __VA_ARGS__)

#endif
