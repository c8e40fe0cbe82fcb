// SPDX-License-Identifier: GPL-2.0-only
#include <poll.h>
#include <sys/param.h>

#include "doord/site/doorway.h"
#include "doord/site/site.h"
#include "lib/clock.h"

#define PATROL_MS	1000

enum { SLOT_LEAVE, SLOT_MAIL, SLOT_NETLINK, SLOT_DOORS };

static struct pollfd input_from(int fd)
{
	return (struct pollfd){ .fd = fd, .events = POLLIN };
}

static nfds_t fill_slots(struct site *site, int leave_fd, struct pollfd *slots)
{
	nfds_t count = SLOT_DOORS;
	struct doorway *doorway;

	slots[SLOT_LEAVE] = input_from(leave_fd);
	slots[SLOT_MAIL] = input_from(site->mailbox.fd);
	slots[SLOT_NETLINK] = input_from(site->hotplug ? reader_watch_fd(site->hotplug) : -1);
	for_each_doorway(doorway, site) {
		slots[count++] = input_from(doorway->inputs.fd);
		for (int i = 0; i < doorway->door.config->reader_count; i++)
			slots[count++] = input_from(doorway->reader[i].fd);
	}
	return count;
}

static void serve_devices(struct site *site, const struct pollfd *slots)
{
	const struct pollfd *slot = slots + SLOT_DOORS;
	struct doorway *doorway;

	for_each_doorway(doorway, site) {
		if (slot++->revents)
			listen_to_switches(site, doorway);
		for (int i = 0; i < doorway->door.config->reader_count; i++)
			if (slot++->revents)
				listen_to_reader(site, doorway, i);
	}
	if (slots[SLOT_NETLINK].revents)
		reader_watch_dispatch(site->hotplug);
}

void loop_run(struct site *site, int leave_fd)
{
	struct pollfd slots[SLOT_DOORS + DOORS_MAX * (DOOR_READERS_MAX + 1)];
	int64_t patrol = 0, next = 0;
	bool changed = false;

	do {
		int64_t now = monotonic_ms();
		int ready;

		if (now >= patrol) {
			site_patrol(site);
			notify("WATCHDOG=1");
			patrol = now + PATROL_MS;
		}
		changed |= now >= next;
		next = site_tick(site);
		next = MIN(next, patrol);
		/* Subscribers answer this by looking, which must not wake them again. */
		if (changed)
			journal_tell_watchers(site->journal);

		now = monotonic_ms();
		ready = poll(slots, fill_slots(site, leave_fd, slots), MAX(next - now, 0));
		serve_devices(site, slots);
		changed = true;
		/* Last, because a reload moves the devices. */
		if (slots[SLOT_MAIL].revents)
			changed = mailbox_serve(&site->mailbox, site) || ready > 1;
	} while (!slots[SLOT_LEAVE].revents);
}
