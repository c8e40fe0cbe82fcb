// SPDX-License-Identifier: GPL-2.0-only
/* doorctl doctor: turns the drivers' counters, and what is missing, into advice. */
#include <err.h>
#include <glob.h>
#include <jansson.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "doorctl/diagnose.h"
#include "lib/reader_netlink.h"

/* A pad says that it is alive every five seconds or so: about 20 polls. */
#define POLLS_WITHOUT_ANSWER	30

struct examination {
	json_t *findings;
	const char *subject;
	unsigned int readers;
};

/* @code never changes, so that scripts can match on it. */
__attribute__((format(printf, 3, 4)))
static void find(struct examination *exam, const char *code, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	json_array_append_new(exam->findings,
			      json_pack("{s:s, s:s, s:o}", "subject", exam->subject, "code", code,
					"advice", json_vsprintf(format, arguments)));
	va_end(arguments);
}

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

static void wiegand_examine(struct examination *exam, const struct reader_info *reader)
{
	unsigned long long d0 = count(reader, "d0-pulses"), d1 = count(reader, "d1-pulses");
	unsigned long long good = count(reader, "cards") + count(reader, "pins");

	if (reader->link == DOORWIRE_LINK_DOWN)
		wiegand_examine_link(exam, reader);
	/* A storm leaves every other counter meaningless. */
	if (count(reader, "storms"))
		return;

	if (count(reader, "parity-inverted") > count(reader, "parity-ok"))
		find(exam, "swapped-lines",
		     "26-bit frames have good parity only when inverted: D0 and D1 are swapped. "
		     "D0 is usually green and D1 white.");
	/* Even a dead line may have caught one spike. */
	if (d0 + d1 >= 8 && (d0 <= 1 || d1 <= 1) && count(reader, "errors"))
		find(exam, "dead-line", "D%d does not pulse. Check its wire and its pin.", d0 > d1);
	else if (count(reader, "uneven") > good)
		find(exam, "uneven-rhythm",
		     "%llu frames had a missing pulse or an uneven rhythm. If the wiring is sound, "
		     "set frame-gap-us to twice the longest pause inside a frame.",
		     count(reader, "uneven"));
	if (count(reader, "ringing") >= 8)
		find(exam, "ringing",
		     "Pulses have echoed %llu times. They are filtered out, but a resistor of "
		     "100 ohms in each line, or a shorter cable, would stop the ringing.",
		     count(reader, "ringing"));
	if (count(reader, "crosstalk") >= 8)
		find(exam, "crosstalk",
		     "%llu pulses have leaked into the other line. Do not run D0 and D1 in one "
		     "twisted pair; pair each with ground.", count(reader, "crosstalk"));
	if (count(reader, "spikes") >= 8)
		find(exam, "spikes",
		     "%llu spikes were filtered out. Keep the cable away from the strike's, and "
		     "put a diode across the strike.", count(reader, "spikes"));
}

static void scramblepad_examine(struct examination *exam, const struct reader_info *reader)
{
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
		     "Most replies are damaged. Two pads may share address %u, or wire B is noisy.",
		     reader->address);
	else if (!count(reader, "replies") &&
		 (reader->link == DOORWIRE_LINK_DOWN ||
		  count(reader, "polls") >= POLLS_WITHOUT_ANSWER))
		find(exam, "no-answer",
		     "Address %u has never answered. Check the pad's power and DIP switches, and "
		     "that TX drives wire A (green) and RX hears wire B (white).", reader->address);
	else if (reader->link == DOORWIRE_LINK_DOWN)
		find(exam, "link-down", "The pad has stopped answering. Check its power and cable.");

	if (count(reader, "spoilt-frames") * 20 > count(reader, "polls"))
		find(exam, "late-timer",
		     "%llu frames were sent again because a timer ran up to %llu us late. Another "
		     "driver is keeping interrupts off.", count(reader, "spoilt-frames"),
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

static bool file_mentions(const char *folder, const char *name, const char *word)
{
	char text[4096];
	FILE *file;

	snprintf(text, sizeof(text), "%s/%s", folder, name);
	file = fopen(text, "re");
	if (!file)
		return false;
	text[fread(text, 1, sizeof(text) - 1, file)] = '\0';
	fclose(file);
	return strstr(text, word);
}

static void driver_examine(struct examination *exam, int family, bool loaded)
{
	static const char *const compatibles[READER_FAMILY_COUNT] = {
		"=hirsch,scramblepad-bus\n", "=wiegand-gpio\n", "=em4100-gpio\n",
	};
	const char *driver = reader_families[family];
	bool described = false;
	glob_t devices = { 0 };

	glob("/sys/bus/platform/devices/*", 0, NULL, &devices);
	for (size_t i = 0; i < devices.gl_pathc; i++) {
		const char *device = devices.gl_pathv[i];

		if (!file_mentions(device, "uevent", compatibles[family]))
			continue;
		described = true;
		exam->subject = basename(device);
		if (!loaded)
			find(exam, "missing-module",
			     "The overlay is applied, but its driver is not loaded. Run \"modprobe "
			     "%s\"; if that fails, \"dkms status\" shows whether it was built for "
			     "this kernel.", driver);
		else if (!file_mentions(device, "uevent", "DRIVER="))
			find(exam, "not-bound",
			     "The driver has not taken this device. \"dmesg | grep %s\" names the "
			     "property or pin at fault.", driver);
	}
	globfree(&devices);

	exam->subject = driver;
	if (loaded && !described)
		find(exam, "missing-overlay",
		     "The driver is loaded, but no device is described. Add \"dtoverlay=%s\" to "
		     "config.txt and reboot.", driver);
}

static void strikes_examine(struct examination *exam)
{
	glob_t strikes = { 0 };

	glob("/sys/class/leds/*:strike", 0, NULL, &strikes);
	for (size_t i = 0; i < strikes.gl_pathc; i++) {
		exam->subject = basename(strikes.gl_pathv[i]);
		if (!file_mentions(strikes.gl_pathv[i], "trigger", "pattern"))
			find(exam, "missing-module",
			     "The kernel cannot time an unlock, so the door stays locked. Run "
			     "\"modprobe ledtrig-pattern\".");
	}
	globfree(&strikes);
}

int cmd_doctor(int argc, char **argv)
{
	bool json = diagnose_wants_json(argc, argv);
	struct examination exam = { .findings = json_array() };
	int loaded = readers_list(reader_examine, &exam);
	json_t *finding;
	size_t i, found;

	if (loaded < 0)
		errx(1, "cannot list the readers: %s", strerror(-loaded));
	for (int family = 0; family < READER_FAMILY_COUNT; family++)
		driver_examine(&exam, family, loaded & 1 << family);
	exam.subject = "readers";
	if (!exam.readers && !json_array_size(exam.findings))
		find(&exam, "missing-overlay",
		     "No reader is described and no driver is loaded. Add \"dtoverlay=wiegand\", "
		     "\"dtoverlay=scramblepad\" or \"dtoverlay=em4100\" to config.txt and reboot.");
	strikes_examine(&exam);

	found = json_array_size(exam.findings);
	if (json) {
		json_dumpf(exam.findings, stdout, JSON_COMPACT);
		putchar('\n');
	} else if (!found) {
		printf("Nothing is wrong with the %u reader%s.\n", exam.readers,
		       exam.readers == 1 ? "" : "s");
	} else {
		json_array_foreach(exam.findings, i, finding)
			printf("%s: %s\n", json_string_value(json_object_get(finding, "subject")),
			       json_string_value(json_object_get(finding, "advice")));
	}
	if (!json && geteuid())
		warnx("run as root, the check also covers the lines' levels");
	json_decref(exam.findings);
	return found > 0;
}
