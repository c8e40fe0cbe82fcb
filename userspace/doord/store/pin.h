/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * PINs as keyed hashes. The digits are hashed one at a time, each with the hash
 * of those before it, so the key's holder can work out the hash of a PIN's duress
 * form without the PIN. That lets rules and the duress digit change later.
 */
#ifndef DOORD_PIN_H
#define DOORD_PIN_H

#include "doord/core/credential.h"
#include "doord/core/rules.h"
#include "doord/store/db.h"

#define PIN_DIGITS_MIN	4
#define PIN_DIGITS_MAX	15

/* A PIN that more people have opens no door alone: to read them all would hold up the doors. */
#define PIN_SHARERS_MAX	100

/* The key that this database's PINs are hashed with: a follower uses its source's. */
struct pin_key {
	unsigned char bytes[crypto_shorthash_KEYBYTES];
};

struct pin_key pin_key(struct db *db);

int pin_validate(const char *digits, struct problem *problem);
struct pin_hash pin_hash(struct db *db, const char *digits);
/* @duress_digit is -1 if there is none. */
struct pin_entry pin_enter(struct db *db, const char *digits, bool zeros_lost, int duress_digit);
enum pin_match pin_compare(const struct pin_entry *entry, const struct pin_hash *stored);

/* The number of this PIN's duress form. */
int64_t pin_duress_number(struct db *db, int64_t number, int duress_digit);
/* The number of the PIN whose duress form this is, or 0. */
int64_t pin_duress_origin(struct db *db, const struct pin_hash *pin, int duress_digit);
/* What pin_enter() gives when the owner of a stored PIN types it, with its leading zeros. */
struct pin_entry pin_enter_stored(struct db *db, const struct pin_hash *pin, int duress_digit);

#endif
