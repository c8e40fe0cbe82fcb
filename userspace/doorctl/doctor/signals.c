// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doorctl/doctor/signals.h"
#include "lib/reader_netlink.h"
#include "lib/reader_sysfs.h"

/* A pad says that it is alive every five seconds or so: about 20 polls. */
#define POLLS_WITHOUT_ANSWER	30
/* Any machine spoils a frame now and then, and soon after loading that is a large share. */
#define SPOILT_FRAMES_MIN	3
/* The widths that a pad sends, and the excess from which a cure is advised. */
#define PAD_ZERO_US		480
#define PAD_ONE_US		1160
#define PAD_STRETCH_US		150

static unsigned long long count(const struct reader_info *reader, const char *key)
{
	return reader_value(&reader->counters, key);
}

static void wiegand_examine_link(struct examination *exam, const struct reader_info *reader)
{
	int d0 = reader_value(&reader->lines, "d0"), d1 = reader_value(&reader->lines, "d1");

	if (d0 != d1)
		find(exam, "stuck-line",
		     "D0 is %s and D1 is %s, so one is stuck. Look for a short or a broken wire.",
		     d0 ? "high" : "low", d1 ? "high" : "low");
	else if (count(reader, "edges-while-stuck") >= 8)
		find(exam, "wrong-polarity",
		     "The lines rest active and pulse to idle, so their polarity is wrong. "
		     "Behind an inverting opto-coupler, set active-low=0.");
	else
		find(exam, "stuck-line",
		     "The lines stay active. Check the reader's power and the level shifter. "
		     "Behind an inverting opto-coupler, set active-low=0.");
}

/* Faults that keep frames from being read. */
static void wiegand_examine_faults(struct examination *exam, const struct reader_info *reader)
{
	unsigned long long d0 = count(reader, "d0-pulses"), d1 = count(reader, "d1-pulses");
	unsigned long long good = count(reader, "cards") + count(reader, "pins");

	if (count(reader, "parity-inverted") > count(reader, "parity-ok"))
		find(exam, "swapped-lines",
		     "26-bit frames have good parity only when inverted: D0 and D1 are swapped. "
		     "D0 is usually green and D1 white.");
	/* Noise on one line makes the other look dead. Even a dead line may catch one spike. */
	if (count(reader, "noise"))
		find(exam, "noise",
		     "Spikes have kept coming, as they do from the mains, and can hide cards and "
		     "keys. Move the cable away from mains wiring, lamps and motors. Ground its "
		     "shield at this end only, and check the common ground and the pull-ups.");
	else if (d0 + d1 >= 8 && (d0 <= 1 || d1 <= 1) && count(reader, "errors"))
		find(exam, "dead-line", "D%d does not pulse. Check its wire and its pin.", d0 > d1);
	else if (count(reader, "uneven") > good)
		find(exam, "uneven-rhythm",
		     "%llu frames had a missing pulse or an uneven rhythm. If the wiring is sound, "
		     "the reader needs clock-data or frame-gap-us: \"doorctl identify\" says which.",
		     count(reader, "uneven"));
	/* A spike next to a frame can cause one of these now and then. */
	if (count(reader, "late-frames") >= 2 && count(reader, "late-frames") * 100 > good)
		find(exam, "interrupt-latency",
		     "%llu frames were refused because interrupt latency may have hidden pulses. "
		     "Another driver keeps interrupts off: look at the SD card, Wi-Fi and the "
		     "serial console. Do without it, or use a PREEMPT_RT kernel.",
		     count(reader, "late-frames"));
}

/* For refusals whose cause has no finding of its own. Only root is told the number of keys. */
static void wiegand_examine_refusals(struct examination *exam, const struct reader_info *reader)
{
	long long read = count(reader, "cards") + count(reader, "pins") + count(reader, "keys");
	long long meaningless = count(reader, "keypad-errors") - count(reader, "wrong-length");
	long long damaged = count(reader, "errors");

	if (damaged + meaningless <= read)
		return;
	if (damaged >= meaningless)
		find(exam, "mostly-refused",
		     "More frames are refused than read: %lld arrived damaged. Check the wires "
		     "and the common ground. \"doorctl identify\" says whether the reader needs "
		     "other settings.", damaged);
	else
		find(exam, "mostly-refused",
		     "More frames are refused than read: %lld arrived whole, but were no card, key "
		     "or PIN. The keypad= setting may be wrong: \"doorctl identify\" finds the "
		     "right one.", meaningless);
}

/* A late first pulse does no harm, unless it is so late that it hides the one after it. */
static void wiegand_examine_lengths(struct examination *exam, const struct reader_info *reader)
{
	unsigned long long period_us = reader_value(&reader->timing, "period");
	unsigned long long doubts = count(reader, "doubts");

	if (count(reader, "wrong-length"))
		find(exam, "wrong-length",
		     "Cards were refused because their length is not in card-bits (%llu so far). "
		     "If they are your cards, add their length: \"doorctl identify\" shows it. If "
		     "not, someone tried a foreign card, or a pulse was lost or gained.",
		     count(reader, "wrong-length"));
	if (!period_us || period_us > READER_SLOWEST_WAKE_US)
		return;
	if (doubts >= 2 && doubts * 2 > count(reader, "cards"))
		find(exam, "slow-wake",
		     "Most cards begin or end with a late interrupt, and this reader sends a bit "
		     "every %llu us. A processor can take longer than that to wake, and cards then "
		     "come a bit short. If good cards are refused, add cpuidle.off=1 to the "
		     "kernel's command line before you change card-bits.", period_us);
}

/* Faults that the driver filters out. */
static void wiegand_examine_cable(struct examination *exam, const struct reader_info *reader)
{
	if (count(reader, "ringing") >= 8)
		find(exam, "ringing",
		     "Pulses have echoed %llu times. They are filtered out, but a resistor of "
		     "100 ohms in each line, or a shorter cable, would stop the ringing.",
		     count(reader, "ringing"));
	if (count(reader, "crosstalk") >= 8)
		find(exam, "crosstalk",
		     "%llu pulses have leaked into the other line. Do not run D0 and D1 in one "
		     "twisted pair; pair each with ground.", count(reader, "crosstalk"));
	if (count(reader, "spikes") >= 8 && !count(reader, "noise"))
		find(exam, "spikes",
		     "%llu spikes were filtered out. Keep the cable away from the strike's, and "
		     "put a diode across the strike.", count(reader, "spikes"));
}

static void wiegand_examine(struct examination *exam, const struct reader_info *reader)
{
	if (reader->link == DOORWIRE_LINK_DOWN)
		wiegand_examine_link(exam, reader);
	/* A storm leaves every other counter meaningless. */
	if (count(reader, "storms"))
		return;

	wiegand_examine_faults(exam, reader);
	if (!subject_has_finding(exam))
		wiegand_examine_refusals(exam, reader);
	wiegand_examine_lengths(exam, reader);
	wiegand_examine_cable(exam, reader);
}

/* A pad's clock scales zeros and ones alike. What both have on top of that is stretch. */
static long long scramblepad_stretch_us(const struct reader_info *reader)
{
	long long zero_us = reader_value(&reader->timing, "zero");
	long long one_us = reader_value(&reader->timing, "one");

	return zero_us - (one_us - zero_us) * PAD_ZERO_US / (PAD_ONE_US - PAD_ZERO_US);
}

static void scramblepad_examine_cable(struct examination *exam, const struct reader_info *reader)
{
	long long stretch_us = scramblepad_stretch_us(reader);

	/* A poll has 34 edges. */
	if (count(reader, "polls") && count(reader, "echo-edges") >= 8 * count(reader, "polls"))
		find(exam, "echo",
		     "RX hears our own polls, because wire A couples into wire B. The echo is "
		     "ignored. To stop it, fit a bleed resistor of 4.7 kilohms from B to ground, "
		     "and do not run A and B in one twisted pair.");
	if (stretch_us >= PAD_STRETCH_US)
		find(exam, "stretched-pulses",
		     "Replies' pulses are about %lld us too long, and beyond 350 us they are lost. "
		     "Fit a bleed resistor of 4.7 kilohms from wire B to ground, shorten the "
		     "cable, or use a faster opto-coupler.", stretch_us);
}

static void scramblepad_examine(struct examination *exam, const struct reader_info *reader)
{
	unsigned long long spoilt = count(reader, "spoilt-frames");
	bool answers = reader->link == DOORWIRE_LINK_UP;

	if (!answers && count(reader, "stuck"))
		find(exam, "stuck-line",
		     "RX stays active. Look for a short on wire B. If the interface does not "
		     "invert, the polarity is wrong: set rx-active-low=0.");
	else if (count(reader, "wrong-address") > count(reader, "replies"))
		find(exam, "wrong-address",
		     "Replies to address %u carry another address. Check the pads' DIP switches.",
		     reader->address);
	else if (count(reader, "errors") > count(reader, "replies"))
		find(exam, "damaged-replies",
		     "Most replies are damaged. Two pads may share address %u, wire B may be "
		     "noisy, or it may lack its bleed resistor.", reader->address);
	else if (!count(reader, "replies") &&
		 (reader->link == DOORWIRE_LINK_DOWN ||
		  count(reader, "polls") >= POLLS_WITHOUT_ANSWER))
		find(exam, "no-answer",
		     "Address %u has never answered. Check the pad's power and DIP switches, and "
		     "that TX drives wire A (green) and RX hears wire B (white).", reader->address);
	else if (reader->link == DOORWIRE_LINK_DOWN)
		find(exam, "link-down", "The pad has stopped answering. Check its power and cable.");

	/* Noise would look like an echo. */
	if (!count(reader, "storms"))
		scramblepad_examine_cable(exam, reader);
	if (spoilt >= SPOILT_FRAMES_MIN && spoilt * 20 > count(reader, "polls"))
		find(exam, "late-timer",
		     "%llu frames were sent again because a timer ran up to %llu us late. Another "
		     "driver is keeping interrupts off.", spoilt,
		     (unsigned long long)reader_value(&reader->timing, "tx-late"));
}

static void em4100_examine(struct examination *exam, const struct reader_info *reader)
{
	if (count(reader, "inverted-frames") > count(reader, "frames"))
		find(exam, "wrong-polarity",
		     "Tags decode only upside down, so the polarity is wrong. Set active-low=1, "
		     "or remove it if it is set.");
	else if (reader->lines.count && !count(reader, "interrupts"))
		find(exam, "no-signal",
		     "The line has never moved. If a tag has been presented, check the front end's "
		     "power and the pin.");
	else if (count(reader, "frames") >= 3 && !count(reader, "cards"))
		find(exam, "weak-signal",
		     "Tags are read, but never enough times in a row. Retune the coil or move it "
		     "away from metal.");
}

static void reader_examine(enum doorwire_cmd what, const struct reader_info *reader, void *context)
{
	struct examination *exam = context;

	(void)what;
	exam->readers++;
	if (reader_is_virtual(reader->name))
		return;
	exam->subject = reader->name;
	if (count(reader, "overruns"))
		find(exam, "overloaded",
		     "Edges were lost because the driver got no CPU time. Look for a real-time "
		     "task that never sleeps.");
	if (!strcmp(reader->driver, DOORWIRE_FAMILY_EM4100)) {
		em4100_examine(exam, reader);
		return;
	}
	if (count(reader, "storms"))
		find(exam, "floating-line",
		     "A flood of edges has turned the interrupts off %llu times. An input is "
		     "floating: check the wires, the common ground and the pull-ups.",
		     count(reader, "storms"));
	if (reader->address)
		scramblepad_examine(exam, reader);
	else
		wiegand_examine(exam, reader);
}

int signals_examine(struct examination *exam)
{
	return readers_list(reader_examine, exam);
}
