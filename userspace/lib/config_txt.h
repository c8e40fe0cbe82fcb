/* SPDX-License-Identifier: GPL-2.0-only */
/* The Raspberry Pi firmware's settings, without which advice about dtoverlay= is of no use. */
#ifndef DOORWIRE_CONFIG_TXT_H
#define DOORWIRE_CONFIG_TXT_H

/* NULL if this machine has no config.txt. */
const char *config_txt_path(void);

#endif
