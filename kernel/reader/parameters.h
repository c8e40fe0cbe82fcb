/* SPDX-License-Identifier: GPL-2.0-only */
/* The line that describes a reader to new_device: an overlay's parameters, and a chip. */
#ifndef READER_PARAMETERS_H
#define READER_PARAMETERS_H

#include <linux/types.h>

#define READER_PARAMETERS_SIZE	1024
#define READER_PINS_MAX		5
#define READER_SETTINGS_MAX	12
#define READER_CELLS_MAX	4
#define READER_PADS_MAX		16
#define READER_NO_PIN		(-1)

/* The first three have the numbers that the overlays use. */
enum reader_pull {
	READER_PULL_OFF,
	READER_PULL_DOWN,
	READER_PULL_UP,
	READER_PULL_AS_IS,
};

struct reader_pin {
	int number;		/* on the chip, or READER_NO_PIN */
	bool active_low;
	enum reader_pull pull;
};

/**
 * struct reader_pin_parameters - how a line speaks of one GPIO
 * @name: the parameter for its number, which is also the name that the driver asks for
 * @polarity_name: the parameter that makes it active low; several pins may share one
 * @pull_name: the same for its pull, or NULL
 * @usual: the defaults
 */
struct reader_pin_parameters {
	const char *name;
	const char *polarity_name;
	const char *pull_name;
	struct reader_pin usual;
};

enum reader_setting_kind {
	READER_SETTING_NUMBER,
	READER_SETTING_LIST,	/* of numbers, in the parameters NAME, NAME2, NAME3 and NAME4 */
	READER_SETTING_FLAG,
	READER_SETTING_TEXT,
};

/**
 * struct reader_parameters - the parameters of a driver's overlay
 * @pins: its GPIOs, up to the first without a name
 * @settings: parameters that become a property of the same name, which the probe checks
 * @has_pads: it is a bus, and takes padN and labelN
 */
struct reader_parameters {
	struct reader_pin_parameters pins[READER_PINS_MAX];
	struct {
		const char *name;
		enum reader_setting_kind kind;
	} settings[READER_SETTINGS_MAX];
	bool has_pads;
};

struct reader_setting {
	unsigned int count;	/* of cells, or 1 for a text or a flag that is on; 0 if absent */
	u32 cells[READER_CELLS_MAX];
	const char *text;
};

/* What a line says. The arrays follow those of the parameters, and texts point into the line. */
struct reader_description {
	const char *chip;	/* NULL for a virtual reader */
	struct reader_pin pins[READER_PINS_MAX];
	struct reader_setting settings[READER_SETTINGS_MAX];
	struct {
		bool polled;
		const char *label;
	} pads[READER_PADS_MAX];
	char complaint[128];	/* what is wrong with a bad line */
};

int reader_parameters_parse(const struct reader_parameters *parameters, char *line,
			    struct reader_description *description);

#endif
