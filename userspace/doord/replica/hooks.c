// SPDX-License-Identifier: GPL-2.0-only
#include "doord/replica/calls.h"
#include "doord/replica/events.h"
#include "doord/replica/hooks.h"
#include "doord/replica/roll.h"
#include "doord/replica/takeover.h"

static const struct call *const tables[] = { list_calls, roll_calls, relay_calls, NULL };

static const struct site_hooks hooks = {
	.calls = tables,
	.relay = relay_request,
	.adapt_restore = takeover_adapt_restore,
	.add_warnings = roll_add_warnings,
};

void replica_attach(struct service *service)
{
	service->hooks = &hooks;
	journal_set_hook(service->journal, events_prepare);
}

int replica_start(struct service *service)
{
	return watch_start(service);
}
