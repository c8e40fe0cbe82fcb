// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sends seeded frames, each with one fault, through the drivers' state machines.
 *
 *	faults tap|table FRAMES_A_PROTOCOL
 */
#include <err.h>

#include "board.h"

static bool tap;
static int tests, failures;

static void fault_run(const struct protocol *protocol, int index, long frames)
{
	const struct fault *fault = &protocol->faults[index];
	long outcomes[OUTCOMES] = { 0 };
	bool failed;
	long wrong;

	if (tap && fault->undetectable)
		return;
	dice_seed(index + 1);
	for (long i = 0; i < frames; i++)
		outcomes[protocol->trial(index)]++;
	wrong = outcomes[WRONG] + (fault->may_doubt ? 0 : outcomes[DOUBTED]);
	failed = !fault->undetectable && wrong * 100 > frames * fault->wrong_percent;
	failed |= fault->must_read && outcomes[RIGHT] < frames;
	failed |= outcomes[RIGHT] * 100 < frames * fault->read_percent;
	failures += failed;

	if (!tap)
		printf("| %s | %s%s | %ld | %ld | %ld | %ld%s |\n", protocol->name, fault->name,
		       fault->undetectable ? " (undetectable)" : "", outcomes[RIGHT],
		       outcomes[REFUSED], outcomes[DOUBTED], outcomes[WRONG],
		       failed ? " **MISSED**" : "");
	else
		printf("%sok %d - %s, %s: %ld right, %ld refused, %ld doubted, %ld wrong\n",
		       failed ? "not " : "", ++tests, protocol->name, fault->name, outcomes[RIGHT],
		       outcomes[REFUSED], outcomes[DOUBTED], outcomes[WRONG]);
}

static void protocol_run(const struct protocol *protocol, long frames)
{
	int count = 0, detectable = 0;
	long share;

	/* The first entry has no fault. The frames are shared among the detectable ones. */
	for (; protocol->faults[count].name; count++)
		detectable += count && !protocol->faults[count].undetectable;
	share = detectable ? (frames + detectable - 1) / detectable : 0;
	for (int i = 0; i < count; i++) {
		bool counts = i && !protocol->faults[i].undetectable;

		fault_run(protocol, i, counts ? share : frames / 100);
	}
}

int main(int argc, char **argv)
{
	if (argc != 3)
		errx(2, "usage: faults tap|table FRAMES_A_PROTOCOL");
	tap = !strcmp(argv[1], "tap");
	if (!tap)
		puts("| Protocol | Fault | Right | Refused | Wrong, with doubt | Wrong |\n"
		     "| --- | --- | --: | --: | --: | --: |");
	protocol_run(&wiegand_protocol, atol(argv[2]));
	protocol_run(&clock_data_protocol, atol(argv[2]));
	protocol_run(&scramblepad_protocol, atol(argv[2]));
	protocol_run(&em4100_protocol, atol(argv[2]));
	if (tap)
		printf("1..%d\n", tests);
	return failures > 0;
}
