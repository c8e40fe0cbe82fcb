// SPDX-License-Identifier: GPL-2.0-only
/*
 * A 9p transport that spins until the host has answered. The virtual clock
 * jumps to the next timer whenever the guest is idle, so sleeping for a file
 * would fire every timeout in a test at once.
 */
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/sched.h>
#include <net/9p/9p.h>
#include <net/9p/client.h>
#include <net/9p/transport.h>

#include "lab.h"

static struct p9_trans_module *virtio, spinning;

static int request_and_spin(struct p9_client *client, struct p9_req_t *request)
{
	int error = virtio->request(client, request);

	while (!error && READ_ONCE(request->status) < REQ_STATUS_RCVD) {
		/* QEMU runs one CPU at a time, and this hands over to the other. */
		cpu_relax();
		cond_resched();
	}
	return error;
}

int host_files_init(void)
{
	struct pci_dev *device = NULL;

	/* 9p does not survive a suspend, so the guest's own devices sit it out. */
	for_each_pci_dev(device)
		dev_pm_syscore_device(&device->dev, true);

	virtio = v9fs_get_trans_by_name("virtio");
	if (!virtio)
		return -ENODEV;
	spinning = *virtio;
	spinning.name = "lab";
	spinning.def = 0;
	spinning.request = request_and_spin;
	spinning.zc_request = NULL;
	v9fs_register_trans(&spinning);
	return 0;
}
