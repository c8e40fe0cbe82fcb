// SPDX-License-Identifier: GPL-2.0-only
#include "fuzz.h"
#include "syntax.h"

static void check_text(const char *text, const char *line, size_t size)
{
	assert(!text || (*text && text > line && text + strlen(text) <= line + size));
	assert(!text || !strchr(text, ','));
}

static void check(const struct reader_parameters *parameters, char *line, size_t size)
{
	struct reader_description said;
	bool may_be_virtual = strstr(line, "virtual");

	if (reader_parameters_parse(parameters, line, &said)) {
		assert(*said.complaint && strlen(said.complaint) < sizeof(said.complaint) - 1);
		return;
	}
	assert(said.chip || may_be_virtual);
	check_text(said.chip, line, size);
	for (int i = 0; i < READER_PINS_MAX; i++) {
		assert(said.pins[i].number >= READER_NO_PIN && said.pins[i].number < U16_MAX);
		assert(parameters->pins[i].name || said.pins[i].number == READER_NO_PIN);
	}
	for (int i = 0; i < READER_SETTINGS_MAX; i++) {
		bool is_text = parameters->settings[i].kind == READER_SETTING_TEXT;

		assert(said.settings[i].count <= (parameters->settings[i].name ? 4 : 0));
		assert(!is_text || !said.settings[i].count == !said.settings[i].text);
		check_text(said.settings[i].text, line, size);
	}
	for (int i = 0; i < READER_PADS_MAX; i++) {
		assert(parameters->has_pads || !said.pads[i].polled);
		check_text(said.pads[i].label, line, size);
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	for (int i = 0; i < DRIVERS; i++) {
		char *line = strndup((const char *)data, size);

		check(drivers[i].parameters, line, strlen(line));
		free(line);
	}
	return 0;
}
