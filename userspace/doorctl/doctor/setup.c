// SPDX-License-Identifier: GPL-2.0-only
#include <endian.h>
#include <glob.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "doorctl/doctor/setup.h"
#include "lib/config_txt.h"
#include "lib/reader_netlink.h"

#define TREE		"/sys/firmware/devicetree/base"
/* A Raspberry Pi pulls the pins up to this one high from power-on, and the others low. */
#define LAST_HIGH_PIN	8
#define CHIP_ADVICE	"CHIP is the label that \"gpiodetect\" shows in square brackets."

struct gpio {
	unsigned int pin;
	bool active_low;
};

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

/* A device from new_device is called DRIVER.NUMBER. */
static bool is_from_new_device(const char *device, const char *driver)
{
	const char *name = basename(device);
	size_t length = strlen(driver);

	return !strncmp(name, driver, length) && name[length] == '.';
}

static void advise_on_idle_driver(struct examination *exam, int family)
{
	static const char *const pins[READER_FAMILY_COUNT] = {
		"tx=PIN,rx=PIN", "d0=PIN,d1=PIN", "data=PIN",
	};
	const char *driver = reader_families[family];

	exam->subject = driver;
	if (config_txt_path())
		find(exam, "missing-overlay",
		     "The driver is loaded, but no device is described. Add \"dtoverlay=%s\" to "
		     "config.txt and reboot.", driver);
	else
		find(exam, "missing-overlay",
		     "The driver is loaded, but it has no reader. As root, run \"echo chip=CHIP,%s "
		     ">/sys/bus/platform/drivers/%s/new_device\". " CHIP_ADVICE, pins[family], driver);
}

static void advise_on_no_driver(struct examination *exam)
{
	exam->subject = "readers";
	if (config_txt_path())
		find(exam, "missing-overlay",
		     "No reader is described and no driver is loaded. Add \"dtoverlay=wiegand\", "
		     "\"dtoverlay=scramblepad\" or \"dtoverlay=em4100\" to config.txt and reboot.");
	else
		find(exam, "missing-overlay",
		     "No driver is loaded. As root, run \"modprobe wiegand "
		     "new_device=chip=CHIP,d0=PIN,d1=PIN\", or load scramblepad or em4100 with its "
		     "own pins. " CHIP_ADVICE " If the reader is in /etc/modprobe.d already, name "
		     "its driver in /etc/modules-load.d.");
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

		if (!file_mentions(device, "uevent", compatibles[family]) &&
		    !is_from_new_device(device, driver))
			continue;
		described = true;
		exam->subject = basename(device);
		if (!loaded)
			find(exam, "missing-module",
			     "The device tree has this reader, but its driver is not loaded. Run "
			     "\"modprobe %s\"; if that fails, \"dkms status\" shows whether it was "
			     "built for this kernel.", driver);
		else if (!file_mentions(device, "uevent", "DRIVER="))
			find(exam, "not-bound",
			     "The driver has not taken this device. \"dmesg | grep %s\" names the "
			     "property or pin at fault.", driver);
	}
	globfree(&devices);

	if (loaded && !described)
		advise_on_idle_driver(exam, family);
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

static void doors_examine(struct examination *exam)
{
	glob_t devices = { 0 };

	glob("/sys/bus/platform/devices/door-leds*", 0, NULL, &devices);
	for (size_t i = 0; i < devices.gl_pathc; i++) {
		exam->subject = basename(devices.gl_pathv[i]);
		if (!file_mentions(devices.gl_pathv[i], "uevent", "DRIVER="))
			find(exam, "not-bound",
			     "The kernel has not taken this door's strike. Check that strike= is a "
			     "GPIO number that nothing else uses, and see \"dmesg | grep door-\".");
	}
	globfree(&devices);
}

static bool gpio_read(const char *path, struct gpio *gpio)
{
	FILE *file = fopen(path, "re");
	uint32_t cells[3];
	size_t count;

	if (!file)
		return false;
	count = fread(cells, sizeof(cells[0]), 3, file);
	fclose(file);
	if (count != 3)
		return false;
	gpio->pin = be32toh(cells[1]);
	gpio->active_low = be32toh(cells[2]) & 1;
	return true;
}

/* Cut the path of something in the device tree down to the name of its top node. */
static const char *top_node(char *path)
{
	char *name = path + strlen(TREE "/");

	name[strcspn(name, "/")] = '\0';
	return name;
}

/* Only our overlays for the Raspberry Pi give these nodes a unit address. */
static void reader_pins_examine(struct examination *exam)
{
	glob_t properties = { 0 };
	struct gpio gpio;

	glob(TREE "/{scramblepad,wiegand,em4100}@*/*-gpios", GLOB_BRACE, NULL, &properties);
	for (size_t i = 0; i < properties.gl_pathc; i++) {
		const char *property = basename(properties.gl_pathv[i]);

		if (!gpio_read(properties.gl_pathv[i], &gpio) || gpio.pin > 1)
			continue;
		exam->subject = top_node(properties.gl_pathv[i]);
		find(exam, "reserved-pin",
		     "%s is GPIO %u, which a Raspberry Pi keeps for HATs. The firmware takes "
		     "\"off\" for pin 0 and \"on\" for pin 1: give a GPIO number, or leave the "
		     "parameter out.", property, gpio.pin);
	}
	globfree(&properties);
}

/* Each dtoverlay=door line leaves a node with its label under the strike that it names. */
static void strike_owners_examine(struct examination *exam, const char *node, unsigned int pin)
{
	glob_t owners = { 0 };
	char pattern[256];

	snprintf(pattern, sizeof(pattern), TREE "/%s/led-strike/*/", node);
	glob(pattern, 0, NULL, &owners);
	if (owners.gl_pathc > 1) {
		for (size_t i = 0; i < 2; i++)
			*strrchr(owners.gl_pathv[i], '/') = '\0';
		find(exam, "shared-strike",
		     "The doors \"%s\" and \"%s\" both have their strike on GPIO %u, so the later "
		     "one works the other's lock. Give each dtoverlay=door line its own strike=.",
		     basename(owners.gl_pathv[0]), basename(owners.gl_pathv[1]), pin);
	}
	globfree(&owners);
}

static void strike_pins_examine(struct examination *exam)
{
	glob_t properties = { 0 };
	struct gpio gpio;

	glob(TREE "/door-leds@*/led-strike/gpios", 0, NULL, &properties);
	for (size_t i = 0; i < properties.gl_pathc; i++) {
		if (!gpio_read(properties.gl_pathv[i], &gpio))
			continue;
		exam->subject = top_node(properties.gl_pathv[i]);
		strike_owners_examine(exam, exam->subject, gpio.pin);
		if (gpio.active_low && gpio.pin > LAST_HIGH_PIN)
			find(exam, "strike-starts-on",
			     "The strike is active low, but a Raspberry Pi pulls GPIO %u low from "
			     "power-on, which may unlock the door. Move it to one of GPIO 4 to 8.",
			     gpio.pin);
	}
	globfree(&properties);
}

void setup_examine(struct examination *exam, int loaded)
{
	for (int family = 0; family < READER_FAMILY_COUNT; family++)
		driver_examine(exam, family, loaded & 1 << family);
	if (!exam->readers && !json_array_size(exam->findings))
		advise_on_no_driver(exam);
	strikes_examine(exam);
	doors_examine(exam);
	reader_pins_examine(exam);
	strike_pins_examine(exam);
}
