/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * All that the core knows of one door. It is a plain value, which can be copied.
 * Times are monotonic milliseconds, unless they are said to be by the wall clock.
 */
#ifndef DOORD_CORE_STATE_H
#define DOORD_CORE_STATE_H

#include "doord/core/credential.h"
#include "doord/core/settings.h"

#define NEVER		INT64_MAX
#define LONG_AGO	(INT64_MIN / 2)
#define SIGHTINGS_MAX	4	/* a wallet can hold several cards to a reader at once */

/* The first few wait to be acknowledged when they have ended. The last two are a reader's. */
enum alarm_kind {
	ALARM_FORCED,
	ALARM_HELD_OPEN,
	ALARM_TAMPER,
	ALARM_DURESS,
	ALARM_STRIKE_FAULT,
	ALARM_SWITCHES_MISSING,
	ALARM_LOCKOUT,
	ALARM_READER_OFFLINE,
};

#define ACKED_ALARMS	(ALARM_TAMPER + 1)
#define DOOR_ALARMS	(ALARM_SWITCHES_MISSING + 1)

/* The times are by the wall clock. */
struct alarm {
	enum alarm_kind kind;
	int64_t since;			/* 0 unless it is up */
	char detail[DETAIL_SIZE];
	/* Since it was last acknowledged: how often it was raised, from when, and until when. */
	int64_t count, first, ended;
};

/* A person, or a client's user and whoever that acts for. */
struct who {
	int64_t person_id;
	char person[PERSON_NAME_SIZE];
	char actor[PERSON_NAME_SIZE], user[DOOR_NAME_SIZE];
};

enum travel { TRAVEL_NONE, TRAVEL_OPENING, TRAVEL_CLOSING, TRAVEL_EITHER_WAY };

struct lock {
	/* The strike is on for whichever of these lasts longest. */
	int64_t pulse_until;
	int64_t hold_until;		/* "unlock --seconds", or a toggle that is on */
	int64_t exit_from, exit_until;	/* while the exit switch is held */
	bool schedule_running;
	const char *pulse_cause, *hold_cause;

	int64_t strike_until;		/* when the kernel will turn it off */
	const char *strike_fault;	/* why it cannot be written, or NULL */
	bool strike_known;		/* false until it has been written to */

	/* Readings of the local clock, in seconds, that count until their span ends; or 0. */
	int64_t locked_at;		/* NEVER until the schedule can be read */
	int64_t locked_before;		/* the reading of an earlier lock, while that is NEVER */
	int64_t first_in_at;
	bool in_span;

	int64_t on_since;		/* by the wall clock; 0 unless a toggle is on */
	int64_t on_from;
	struct who on_by;

	enum travel travel;
	int64_t travel_until;
};

enum position { POSITION_UNKNOWN, POSITION_CLOSED, POSITION_MOVING, POSITION_OPEN };

/* In the order of their key codes. */
enum switch_kind {
	SWITCH_CLOSED,
	SWITCH_EXIT,
	SWITCH_INTACT,
	SWITCH_FULLY_OPEN,
	SWITCH_BELL,
	SWITCH_COUNT,
};

struct switches {
	bool present;			/* their device */
	bool wired[SWITCH_COUNT];	/* remembered while it is missing */
	bool pressed[SWITCH_COUNT];
};

struct contact {
	enum position position;
	int64_t open_since;
	int64_t excused_until;		/* by an exit push, whether or not it unlocks */
	int64_t settled_at;		/* before this, a door that has just shut may bounce */
	int64_t forced_at;		/* when an unexplained opening becomes an alarm, or NEVER */
	bool may_be_bounce;
};

/* A card that was read lately. */
struct sighting {
	char card[CARD_SIZE];
	int64_t last_read, decided_at;
	enum reason answer;
};

struct reader {
	struct credential pending;	/* a card that awaits its PIN */
	struct sighting sighting[SIGHTINGS_MAX];

	int64_t failures, lockouts;
	int64_t failed_at, lockout_ends;	/* by the wall clock */
	int64_t locked_until;		/* 0 unless it is locked out */
	struct alarm lockout;

	bool was_up;
	struct alarm offline;
};

struct door {
	const struct door_config *config;
	int64_t started;
	struct lock lock;
	struct switches switches;
	struct contact contact;
	struct alarm alarm[DOOR_ALARMS];
	struct credential first;	/* of two people */
	int64_t bell_quiet_until;
	struct reader reader[DOOR_READERS_MAX];	/* in the order of the config's */
};

#endif
