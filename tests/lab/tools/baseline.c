// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/gpio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "baseline.h"

/* The kernel stamps each edge in its interrupt handler, as a driver would. */
int baseline_open(bool active_high)
{
	struct gpio_v2_line_request request = {
		.offsets = { BASELINE_D0, BASELINE_D1 },
		.num_lines = 2,
		.event_buffer_size = 1024,
		.config.flags = GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_RISING |
				(active_high ? 0 : GPIO_V2_LINE_FLAG_ACTIVE_LOW),
	};
	glob_t chips;

	if (glob("/dev/gpiochip*", 0, NULL, &chips))
		errx(1, "no GPIO chip");
	/* Only the lab's chip has this many lines. */
	for (size_t i = 0; !request.fd && i < chips.gl_pathc; i++) {
		int chip = open(chips.gl_pathv[i], O_RDWR);

		ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request);
		close(chip);
	}
	globfree(&chips);
	if (!request.fd || fcntl(request.fd, F_SETFL, O_NONBLOCK))
		err(1, "the baseline's lines");
	return request.fd;
}

bool baseline_frame(int lines, char *bits, size_t size)
{
	static struct gpio_v2_line_event next;
	__u64 last_ns = 0;
	size_t count = 0;

	while (next.timestamp_ns || read(lines, &next, sizeof(next)) > 0) {
		if (count && next.timestamp_ns > last_ns + BASELINE_TIMEOUT_MS * 1000000ULL)
			break;
		if (count + 1 < size)
			bits[count++] = next.offset == BASELINE_D1 ? '1' : '0';
		last_ns = next.timestamp_ns;
		next.timestamp_ns = 0;
	}
	bits[count] = '\0';
	return count;
}
