/* SPDX-License-Identifier: GPL-2.0-only */
/* The commands that talk to doord. table/ has their options. */
#ifndef DOORCTL_COMMANDS_H
#define DOORCTL_COMMANDS_H

#include <jansson.h>

/* people.c */
int cmd_add(json_t *params);
int cmd_set(json_t *params);
int cmd_remove(json_t *params);
int cmd_suspend(json_t *params);
int cmd_resume(json_t *params);
int cmd_show(json_t *params);
int cmd_lost(json_t *params);
int cmd_found(json_t *params);
int cmd_list(json_t *params);
int cmd_enrol(json_t *params);
int cmd_decode(json_t *params);

/* doors.c */
int cmd_status(json_t *params);
int cmd_check(json_t *params);
int cmd_unlock(json_t *params);
int cmd_lock(json_t *params);
int cmd_resume_schedule(json_t *params);
int cmd_ack(json_t *params);
int cmd_lockdown(json_t *params);
int cmd_clear(json_t *params);
int cmd_reload(json_t *params);
int cmd_clock_accept(json_t *params);

/* rules.c */
int cmd_group_set(json_t *params);
int cmd_group_list(json_t *params);
int cmd_schedule_set(json_t *params);
int cmd_schedule_list(json_t *params);
int cmd_holiday_set(json_t *params);
int cmd_holiday_list(json_t *params);
int cmd_admin_add(json_t *params);
int cmd_admin_list(json_t *params);
int cmd_token_add(json_t *params);
int cmd_token_list(json_t *params);
int cmd_remove_named(json_t *params);

/* controllers.c */
int cmd_controller_list(json_t *params);
int cmd_controller_forget(json_t *params);
int cmd_controller_leave(json_t *params);

/* log.c */
int cmd_log(json_t *params);

/* files.c */
int cmd_import(json_t *params);
int cmd_export(json_t *params);
int cmd_backup(json_t *params);
int cmd_restore(json_t *params);

#endif
