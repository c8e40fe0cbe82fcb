// SPDX-License-Identifier: GPL-2.0-only
#include "doorctl/diagnose.h"
#include "doorctl/table/groups.h"

static const struct command_option trace_options[] = {
	{ "output", "FILE", OPTION_BYTES, "output",
	  "Write to this new file instead of standard output." },
	{ "format", "edges|vcd", OPTION_BYTES, "format",
	  "The format of the trace. The default is edges, or vcd if the name of FILE ends in "
	  ".vcd." },
	{ "seconds", "N", OPTION_BYTES, "seconds",
	  "Stop after this long, up to a day. Without this, Ctrl-C ends the trace." },
	{ }
};

static const struct command commands[] = {
	{
		.name = "readers",
		.run = cmd_readers,
		.summary = "List readers, with their counters and timing",
		.details = "It asks the drivers for each reader's state, counters and measured "
			   "timing.",
		.examples = { "doorctl readers" },
		.no_socket = true,
	},
	{
		.name = "monitor",
		.run = cmd_monitor,
		.summary = "Follow readers as they come, go and change",
		.details = "Ctrl-C ends it.",
		.examples = { "doorctl monitor" },
		.no_socket = true,
	},
	{
		.name = "trace",
		.run = cmd_trace,
		.summary = "Record a reader's raw edges",
		.details = "A trace holds any PINs that are typed. A virtual reader has no edges, "
			   "so it is refused.",
		.operands = { "READER" },
		.options = trace_options,
		.examples = { "doorctl trace front --output fault.edges --seconds 20" },
		.no_socket = true,
		.no_json = true,
	},
	{
		.name = "identify",
		.run = cmd_identify,
		.summary = "Find the settings for an unlabelled reader",
		.details = "It asks for a card, its printed number and some keys. Then it prints "
			   "the dtoverlay= or new_device line and the card-format line for that "
			   "reader, and advice on card-bits. It keeps no PIN. A virtual reader "
			   "has no edges, so it is refused. The exit status is 1 if it could not "
			   "find settings with which both the cards and the keys work.",
		.operands = { "READER" },
		.examples = { "doorctl identify front" },
		.no_socket = true,
		.no_json = true,
	},
	{
		.name = "doctor",
		.run = cmd_doctor,
		.summary = "Look for faults in the wiring and the setup",
		.details = "It turns the counters into advice, and names each door that has a "
			   "virtual reader. The exit status is 1 if it has advice.",
		.examples = { "doorctl doctor" },
		.no_socket = true,
	},
	{ }
};

const struct command_group readers_group = {
	.title = "Readers and wiring (these need no doord)",
	.commands = commands,
};
