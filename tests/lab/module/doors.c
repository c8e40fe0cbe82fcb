// SPDX-License-Identifier: GPL-2.0-only
/*
 * Makes doors as the door overlay does, but with no device tree: "NAME STRIKE [EXIT]",
 * where the numbers are lines of the chip. A door stays until the guest powers off.
 */
#include <linux/gpio_keys.h>
#include <linux/input.h>
#include <linux/leds.h>
#include <linux/platform_device.h>

#include "lab.h"

#define EXIT_BUTTON_CODE	BTN_TRIGGER_HAPPY2
#define DEBOUNCE_MS		20

static struct door {
	char name[16];
	char strike_name[sizeof("0123456789abcde:strike")];
	struct gpio_led strike;
	struct gpio_keys_button exit_button;
} doors[8];
static int door_count;
static DEFINE_MUTEX(door_lock);

static int door_add_device(const char *driver, const void *data, size_t size)
{
	return PTR_ERR_OR_ZERO(platform_device_register_data(NULL, driver, PLATFORM_DEVID_AUTO,
							     data, size));
}

static int door_add_strike(struct door *door, unsigned int line)
{
	const struct gpio_led_platform_data leds = { .num_leds = 1, .leds = &door->strike };

	strscpy(door->strike_name, door->name, sizeof(door->strike_name));
	strlcat(door->strike_name, ":strike", sizeof(door->strike_name));
	door->strike = (struct gpio_led){
		.name = door->strike_name,
		.default_trigger = "pattern",
		.gpio = chip_gpio_number(line),
	};
	return door_add_device("leds-gpio", &leds, sizeof(leds));
}

static int door_add_exit_button(struct door *door, unsigned int line)
{
	const struct gpio_keys_platform_data keys = {
		.name = door->name,
		.nbuttons = 1,
		.buttons = &door->exit_button,
	};

	door->exit_button = (struct gpio_keys_button){
		.desc = "exit",
		.code = EXIT_BUTTON_CODE,
		.gpio = chip_gpio_number(line),
		.active_low = true,
		.debounce_interval = DEBOUNCE_MS,
	};
	return door_add_device("gpio-keys", &keys, sizeof(keys));
}

static int door_command(char *text)
{
	unsigned int strike_line, exit_line = 0;
	struct door *door;
	int fields, error;

	guard(mutex)(&door_lock);

	if (door_count == ARRAY_SIZE(doors))
		return -ENOSPC;
	door = &doors[door_count];
	fields = sscanf(text, "%15s %u %u", door->name, &strike_line, &exit_line);
	if (fields < 2 || strike_line >= LAB_LINES || exit_line >= LAB_LINES)
		return -EINVAL;
	error = door_add_strike(door, strike_line);
	if (error)
		return error;
	door_count++;
	return fields == 3 ? door_add_exit_button(door, exit_line) : 0;
}

static void door_report(struct seq_file *out)
{
	guard(mutex)(&door_lock);

	for (int i = 0; i < door_count; i++)
		seq_printf(out, "%s\n", doors[i].name);
}

void doors_init(void)
{
	static const struct lab_file file = { door_command, door_report };

	lab_file_create("doors", &file);
}
